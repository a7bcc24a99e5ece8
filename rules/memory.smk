# What a model needs in order to remember and to learn.


use rule step from base as learn_lexicon with:
    """Count the links between whole words, to align corrections with."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        source_segmenter=planned.source_segmenter,
        target_segmenter=planned.target_segmenter,
    output:
        work("learn_lexicon"),


use rule step from base as build_memory with:
    """Keep the training pairs as a translation memory."""
    input:
        lexicon=planned.lexicon,
        files=planned.files,
    output:
        work("build_memory"),


use rule step from base as draft_model with:
    """Gather the model that was tuned, to fit its learning."""
    input:
        files=planned.files,
        tuning=planned.tuning,
    output:
        directory(work("draft_model")),
    localrule: True


use rule step from base as tune_learning with:
    """Fit the weights of matches and corrections, and the confidence."""
    input:
        model=planned.model,
    output:
        work("tune_learning"),
