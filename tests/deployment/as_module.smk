from smtflow import workflow_folder


configfile: str(workflow_folder() / "config" / "config.yaml")


module smtflow:
    snakefile:
        str(workflow_folder() / "Snakefile")
    config:
        config


use rule * from smtflow as smtflow_*


rule count_lines:
    default_target: True
    input:
        translation="results/demo/de-en/pbmt/test.txt",
        everything=rules.smtflow_all.input,
    output:
        "lines.txt",
    shell:
        "wc -l < {input.translation:q} > {output:q}"
