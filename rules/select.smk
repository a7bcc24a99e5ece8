# Selecting general-domain pairs. Their models come from the rules in lm.smk.


use rule step from base as sample_pool with:
    """Draw the texts that the selection models learn from."""
    input:
        in_domain=planned.in_domain,
        pool=planned.pool,
        checked=ancient(CHECKED),
    output:
        directory(work("sample_pool")),


use rule step from base as score_pool with:
    """Score pairs by their difference in cross-entropy."""
    input:
        pool=planned.pool,
        sample=planned.sample,
        in_domain_models=planned.in_domain_models,
        general_models=planned.general_models,
        second_models=planned.second_models,
    output:
        work("score_pool"),


use rule step from base as score_randomly with:
    """Score pairs by chance, as a baseline for selection."""
    input:
        pool=planned.pool,
    output:
        work("score_randomly"),
    localrule: True


use rule step from base as choose_pairs with:
    """Keep the best-scored pairs of the pool."""
    input:
        pool=planned.pool,
        scores=planned.scores,
    output:
        directory(work("choose_pairs")),


use rule step from base as pick_selection with:
    """Take the selection whose system has the best dev BLEU."""
    input:
        selections=planned.selections,
        tuning=planned.tuning,
    output:
        directory(work("pick_selection")),
    localrule: True
