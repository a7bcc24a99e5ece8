# Word alignment.


use rule step from base as align_direction with:
    """Link each target word to at most one source word."""
    input:
        source=planned.source,
        target=planned.target,
        checked=ancient(CHECKED),
    output:
        work("align_direction"),


use rule step from base as symmetrise with:
    """Join the two directions' links."""
    input:
        forward=planned.forward,
        backward=planned.backward,
    output:
        work("symmetrise"),
    localrule: True


use rule step from base as score_alignment with:
    """Measure the error rate against gold links."""
    input:
        alignment=planned.alignment,
        gold=planned.gold,
    output:
        work("score_alignment"),
    localrule: True
