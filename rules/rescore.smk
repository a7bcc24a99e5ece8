# Reranking n-best lists.


use rule step from base as train_joint with:
    """Train a recurrent model that also sees the source."""
    input:
        source=planned.source,
        target=planned.target,
        alignment=planned.alignment,
        checked=ancient(CHECKED),
    output:
        work("train_joint"),


use rule step from base as score_nbest with:
    """Score each hypothesis with a model."""
    input:
        model=planned.model,
        lists=planned.lists,
        source=planned.source,
        recaser=planned.recaser,
        forms=planned.forms,
    output:
        work("score_nbest"),


# The scores of a test set's lists go with those lists.
use rule score_nbest as score_nbest_part with:
    output:
        temp(work("score_nbest", part=True)),


use rule step from base as score_by_command with:
    """Score each hypothesis with the user's program."""
    input:
        source=planned.source,
        lists=planned.lists,
    output:
        work("score_by_command"),


use rule score_by_command as score_by_command_part with:
    output:
        temp(work("score_by_command", part=True)),


use rule step from base as tune_rescoring with:
    """Tune the weights again, with the scorers' values as features."""
    input:
        lists=planned.lists,
        scores=planned.scores,
        weights=planned.weights,
        reference=planned.reference,
    output:
        work("tune_rescoring"),


use rule step from base as rescore with:
    """Rerank the lists."""
    input:
        lists=planned.lists,
        scores=planned.scores,
        weights=planned.weights,
    output:
        work("rescore"),
    localrule: True
