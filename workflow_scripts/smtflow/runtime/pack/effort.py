"""Narrowing a model's search, so that it translates faster."""

import math

from smtflow.base.config.model import Manifest, Member, Rescoring


def with_effort(manifest: Manifest, share: float) -> Manifest:
    def rescoring(old: Rescoring | None) -> Rescoring | None:
        return old and old.model_copy(update={"nbest": math.ceil(share * old.nbest)})

    def member(old: Member) -> Member:
        search = dict(old.search)
        if isinstance(limit := search.get("pop_limit"), int):
            search["pop_limit"] = math.ceil(share * limit)
        return old.model_copy(update={"search": search, "rescoring": rescoring(old.rescoring)})

    return manifest.model_copy(
        update={
            "members": list(map(member, manifest.members)),
            "combination_rescoring": rescoring(manifest.combination_rescoring),
        }
    )
