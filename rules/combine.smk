# Combining systems.


use rule step from base as train_combination with:
    """Learn the GMBR loss on the members' dev lists."""
    input:
        lists=planned.lists,
        weights=planned.weights,
        reference=planned.reference,
    output:
        work("train_combination"),


use rule step from base as combine with:
    """Choose each sentence's translation from the members' lists."""
    input:
        combination=planned.combination,
        lists=planned.lists,
    output:
        work("combine"),
    localrule: True


use rule step from base as train_confusion with:
    """Tune confusion networks on the members' dev lists."""
    input:
        lists=planned.lists,
        reference=planned.reference,
    output:
        directory(work("train_confusion")),


use rule step from base as decode_confusion with:
    """Build new translations from the members' lists."""
    input:
        combination=planned.combination,
        lists=planned.lists,
        reranking=planned.needs,
    output:
        work("decode_confusion"),


use rule decode_confusion as decode_confusion_part with:
    output:
        temp(work("decode_confusion", part=True)),
