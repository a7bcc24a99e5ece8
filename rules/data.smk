# From publishers' files to clean, tokenised text.


use rule step from base as demo_corpus with:
    """Generate the demo's synthetic corpora and treebanks."""
    output:
        directory(work("demo_corpus")),
    priority: 3
    localrule: True


use rule step from base as download with:
    """Fetch a file, or check the checksum of its local copy."""
    input:
        local_copy=planned.needs,
    output:
        work("download"),
    priority: 3
    localrule: True


use rule step from base as read_corpus with:
    """Read a corpus in any format, and tokenise it."""
    input:
        files=planned.files,
    output:
        directory(work("read_corpus")),
    priority: 2


use rule step from base as tokenise_shard with:
    """Tokenise one part of a corpus."""
    input:
        corpus=planned.corpus,
    output:
        temp(directory(work("tokenise_shard"))),
    priority: 2


use rule step from base as gather_corpus with:
    """Join the tokenised parts of a corpus."""
    input:
        corpus=planned.corpus,
        parts=planned.parts,
    output:
        directory(work("gather_corpus")),
    priority: 2
    localrule: True


use rule step from base as clean with:
    """Drop training lines that are empty, too long, unbalanced or held out."""
    input:
        texts=planned.texts,
        held_out=planned.held_out,
    output:
        directory(work("clean")),
    priority: 2
    group:
        "cleaning"


# Text that only the recaser reads is deleted after its training.
use rule clean as clean_part with:
    output:
        temp(directory(work("clean", part=True))),


use rule step from base as cut_lines with:
    """Cut a test set's very long lines into pieces, or leave a dev set's out."""
    input:
        corpus=planned.corpus,
    output:
        directory(work("cut_lines")),
    priority: 2
    localrule: True


use rule step from base as cut_parses with:
    """Cut the user's parses of very long lines as their text is cut."""
    input:
        parses=planned.parses,
    output:
        work("cut_parses"),
    priority: 2
    localrule: True


# Long jobs wait for this one, so that a fault in any of the user's files stops the run early. To
# them its output is `ancient`: checking again is no reason to run them again.
rule check_inputs:
    """Show what reading the user's files had to say."""
    input:
        checks=PLAN.checks,
    output:
        PLAN.notes,
    log:
        PLAN.steps.work_dir / "logs" / f"{PLAN.notes.name}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        logs=logs_with_notes(PLAN.steps, PLAN.checks),
    shell:
        "smtflow show-notes {params.logs:q} -o {output:q} 2>&1 | tee {log:q} >&2"


# Once the file exists, no rule may make it. If one that only `ancient` inputs lead from has to run,
# Snakemake never asks whether the jobs after it are up to date.
if not CHECKED.exists():

    rule admit_long_jobs:
        """Let the long jobs of a first run start."""
        input:
            notes=PLAN.notes,
        output:
            CHECKED,
        log:
            PLAN.steps.work_dir / "logs" / "admit_long_jobs.log",
        priority: 2
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            "touch {output:q} 2> {log:q}"
