# Putting the source into the target's word order.


use rule step from base as train_preorder with:
    """Learn a pre-ordering from aligned text, or choose the rules for it."""
    input:
        source=planned.source,
        alignment=planned.alignment,
        trees=planned.trees,
        classes=planned.classes,
        phrases=planned.phrases,
    output:
        work("train_preorder"),


use rule step from base as preorder with:
    """Reorder source sentences."""
    input:
        preorderer=planned.preorderer,
        text=planned.text,
        trees=planned.trees,
    output:
        text=work("preorder"),
        permutations=work("preorder", "permutations"),


use rule step from base as permute_links with:
    """Carry an alignment over to the pre-ordered text."""
    input:
        alignment=planned.alignment,
        permutations=planned.permutations,
    output:
        work("permute_links"),
    localrule: True


use rule step from base as score_order with:
    """Measure how near a pre-ordering comes to the aligned order."""
    input:
        alignment=planned.alignment,
        permutations=planned.permutations,
    output:
        work("score_order"),
    group:
        "scoring"
