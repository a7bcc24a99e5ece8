# Training with MGIZA, Moses and Travatar. Their decoders run in the rules of decode.smk.


use rule step from base as mkcls with:
    """Make word classes with mkcls."""
    input:
        text=planned.text,
        checked=ancient(CHECKED),
    output:
        work("mkcls"),


use rule step from base as align_with_mgiza with:
    """Align one direction with MGIZA."""
    input:
        source=planned.source,
        target=planned.target,
        source_classes=planned.source_classes,
        target_classes=planned.target_classes,
    output:
        work("align_with_mgiza"),


use rule step from base as train_moses with:
    """Train a phrase or Hiero model with Moses."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        directory(work("train_moses")),


use rule step from base as convert_lm_for_moses with:
    """Write a language model as Moses reads it."""
    input:
        lm=planned.lm,
    output:
        work("convert_lm_for_moses"),


use rule step from base as train_travatar with:
    """Train a tree-to-string model with Travatar."""
    input:
        trees=planned.trees,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        directory(work("train_travatar")),


use rule step from base as convert_lm_for_travatar with:
    """Write a language model as Travatar reads it."""
    input:
        lm=planned.lm,
    output:
        work("convert_lm_for_travatar"),
