# Treebanks, the parser, and parses from elsewhere.


use rule step from base as read_treebank with:
    """Read a treebank in any format as Penn trees."""
    input:
        files=planned.files,
    output:
        work("read_treebank"),
    priority: 2


use rule step from base as word_classes with:
    """Cluster words by their neighbours."""
    input:
        texts=planned.texts,
        checked=ancient(CHECKED),
    output:
        work("word_classes"),


use rule step from base as train_parser with:
    """Train the constituency parser."""
    input:
        treebanks=planned.treebanks,
        classes=planned.classes,
    output:
        work("train_parser"),


use rule step from base as parse with:
    """Give each training sentence its best tree."""
    input:
        parser=planned.parser,
        text=planned.text,
    output:
        work("parse"),


# The trees of a shard are deleted once they are merged.
use rule parse as parse_part with:
    output:
        temp(work("parse", part=True)),


use rule step from base as parse_forests with:
    """Give each dev or test sentence its best tree and a forest."""
    input:
        parser=planned.parser,
        text=planned.text,
    output:
        trees=work("parse_forests"),
        forests=work("parse_forests", "forests"),


use rule step from base as parse_externally with:
    """Run the user's parser on training sentences."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        work("parse_externally"),


use rule step from base as parse_forests_externally with:
    """Run the user's parser on dev or test sentences."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        trees=work("parse_forests_externally"),
        forests=work("parse_forests_externally", "forests"),


use rule step from base as import_parses with:
    """Read the user's trees or forests, and check them against their text."""
    input:
        parses=planned.parses,
        text=planned.text,
    output:
        trees=work("import_parses"),
        forests=work("import_parses", "forests"),
    priority: 2
