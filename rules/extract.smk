# Translation models.


use rule step from base as extract_phrases with:
    """Extract and score the phrase pairs of an aligned corpus."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        work("extract_phrases"),


use rule step from base as import_phrases with:
    """Read the user's Moses phrase and reordering tables."""
    input:
        table=planned.table,
        reordering_table=planned.reordering_table,
    output:
        work("import_phrases"),
    priority: 1


use rule step from base as export_phrases with:
    """Write a phrase table as text, for the ITG parser's features."""
    input:
        table=planned.table,
    output:
        work("export_phrases"),


use rule step from base as extract_hiero with:
    """Index an aligned corpus for Hiero, and count its rules."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        work("extract_hiero"),


use rule step from base as extract_tree_rules with:
    """Extract and score the GHKM rules of a parsed, aligned corpus."""
    input:
        trees=planned.trees,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        work("extract_tree_rules"),


use rule step from base as import_tree_rules with:
    """Read the user's Travatar rule table."""
    input:
        table=planned.table,
    output:
        work("import_tree_rules"),
    priority: 1


use rule step from base as train_component with:
    """Train a decoder or a scorer that another package provides."""
    input:
        source=planned.source,
        target=planned.target,
        checked=ancient(CHECKED),
    output:
        directory(work("train_component")),
