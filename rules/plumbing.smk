# Moving lines between the stages.


use rule step from base as shard with:
    """Cut a file into parts for jobs that run side by side."""
    input:
        file=planned.file,
    output:
        temp(directory(work("shard", part=True))),
    localrule: True


use rule step from base as concatenate with:
    """Join files, or decode one of the user's."""
    input:
        parts=planned.parts,
        matching=planned.matching,
    output:
        work("concatenate"),
    priority: 1
    localrule: True


use rule step from base as sample_text with:
    """Draw a seeded sample of some texts."""
    input:
        texts=planned.texts,
    output:
        work("sample_text"),
    localrule: True


use rule step from base as carry_over with:
    """Keep the links or trees of the lines that cleaning and selection kept."""
    input:
        notes=planned.notes,
        before=planned.before,
        after=planned.after,
    output:
        work("carry_over"),
    priority: 1
    localrule: True


use rule step from base as gather with:
    """Join the outputs of a step's shards, and add up their counts."""
    input:
        parts=planned.parts,
    output:
        work("gather"),
    localrule: True
