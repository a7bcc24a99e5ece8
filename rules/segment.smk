# Splitting compounds and subwords.


use rule step from base as train_segmenter with:
    """Learn to split compounds or subwords."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        work("train_segmenter"),


use rule step from base as segment with:
    """Split the words of a text, or of its parses."""
    input:
        segmenter=planned.segmenter,
        text=planned.text,
    output:
        work("segment"),


use rule step from base as learn_unknown_words with:
    """Learn what to put in place of source words that training never saw."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        segmenter=planned.segmenter,
    output:
        work("learn_unknown_words"),
