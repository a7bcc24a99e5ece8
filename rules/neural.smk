# Pretrained networks, as decoders and as scorers.


use rule step from base as fetch_pretrained with:
    """Download a pretrained model, or take it from the user's folder."""
    input:
        folder=planned.folder,
    output:
        directory(work("fetch_pretrained")),
    localrule: True


use rule step from base as fine_tune with:
    """Train a pretrained translator further on the user's pairs."""
    input:
        pretrained=planned.pretrained,
        source=planned.source,
        target=planned.target,
        dev=planned.dev,
        recaser=planned.recaser,
        checked=ancient(CHECKED),
    output:
        directory(work("fine_tune")),


use rule step from base as convert_pretrained with:
    """Write a network in CTranslate2's format, in int8."""
    input:
        pretrained=planned.pretrained,
    output:
        directory(work("convert_pretrained")),


use rule step from base as lowercase_lists with:
    """Give a network's lists the form that all other systems' lists have."""
    input:
        lists=planned.lists,
    output:
        work("lowercase_lists"),
    localrule: True


use rule step from base as note_case with:
    """Keep the case that networks gave their words, for the final translation."""
    input:
        lists=planned.lists,
    output:
        work("note_case"),
    localrule: True
