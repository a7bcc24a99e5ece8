# Tuning and decoding, for every kind of decoder.


use rule step from base as import_moses_weights with:
    """Take first weights from the user's moses.ini."""
    input:
        ini=planned.ini,
    output:
        work("import_moses_weights"),
    priority: 1
    localrule: True


use rule step from base as tune with:
    """Tune a decoder's weights on the dev set."""
    input:
        table=planned.table,
        sentences=planned.sentences,
        lm=planned.lm,
        feature=planned.feature,
        weights=planned.weights,
        target_segmenter=planned.target_segmenter,
        reference=planned.reference,
        checked=ancient(CHECKED),
    output:
        work("tune"),


use rule step from base as decode with:
    """Translate sentences into n-best lists."""
    input:
        table=planned.table,
        sentences=planned.sentences,
        lm=planned.lm,
        feature=planned.feature,
        weights=planned.weights,
        target_segmenter=planned.target_segmenter,
        reranking=planned.needs,
    output:
        work("decode"),


# A test set's long lists are deleted once they are reranked.
use rule decode as decode_part with:
    output:
        temp(work("decode", part=True)),
