from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/plumbing.smk"
include: "rules/select.smk"
include: "rules/segment.smk"
include: "rules/align.smk"
include: "rules/parser.smk"
include: "rules/preorder.smk"
include: "rules/lm.smk"
include: "rules/extract.smk"
include: "rules/engines.smk"
include: "rules/neural.smk"
include: "rules/decode.smk"
include: "rules/rescore.smk"
include: "rules/combine.smk"
include: "rules/memory.smk"
include: "rules/translate.smk"
include: "rules/evaluate.smk"
include: "rules/report.smk"


rule all:
    """Everything that the config asks for."""
    default_target: True
    input:
        results=PLAN.targets,
        notes=PLAN.notes,
