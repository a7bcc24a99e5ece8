# Language models.


use rule step from base as train_lm with:
    """Estimate a Kneser-Ney model of one text."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        work("train_lm"),


# The parts of an interpolation are deleted once they are merged.
use rule train_lm as train_lm_part with:
    output:
        temp(work("train_lm", part=True)),


use rule step from base as interpolate_lms with:
    """Merge models, with the weights of lowest dev perplexity."""
    input:
        models=planned.models,
        dev=planned.dev,
    output:
        work("interpolate_lms"),


use rule step from base as convert_lm with:
    """Turn the user's ARPA file into the binary store."""
    input:
        arpa=planned.arpa,
    output:
        work("convert_lm"),
    priority: 1


use rule step from base as train_web1t with:
    """Estimate a Witten-Bell model from Web 1T counts."""
    input:
        counts=planned.counts,
        checked=ancient(CHECKED),
    output:
        work("train_web1t"),


use rule step from base as train_rnnlm with:
    """Train a recurrent language model."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        work("train_rnnlm"),


use rule step from base as train_feature with:
    """Train a class LM or an operation sequence model."""
    input:
        target=planned.target,
        source=planned.source,
        alignment=planned.alignment,
        source_classes=planned.source_classes,
        target_classes=planned.target_classes,
        checked=ancient(CHECKED),
    output:
        directory(work("train_feature")),
