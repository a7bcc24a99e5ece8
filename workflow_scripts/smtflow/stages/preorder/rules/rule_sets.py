"""Chooses and applies the rules of a language pair. A model's metadata name them as `rules`."""

from collections import Counter
from typing import Any

from smtflow.base.errors import InputError
from smtflow.language.tokens.spacing import unmarked
from smtflow.stages.preorder.corpus import Sentences
from smtflow.stages.preorder.order import Permutation
from smtflow.stages.preorder.rules import english, german
from smtflow.stages.preorder.rules.moves import Moves

RULE_SETS = {"de-en": german.restructure, "en-de": english.restructure}


def choose_rules(source_language: str | None, target_language: str | None) -> dict[str, Any]:
    """The model's metadata."""
    if not (source_language and target_language):
        raise InputError(
            "the rules depend on the languages", "Give --source-lang and --target-lang."
        )
    direction = f"{source_language}-{target_language}"
    if direction not in RULE_SETS:
        raise InputError(
            f"there are pre-ordering rules for {' and '.join(RULE_SETS)}, but not for {direction}",
            "Use the method itg or tree.",
        )
    return {"rules": direction}


class RuleSet:
    needs_trees = True

    def __init__(self, metadata: dict[str, Any]) -> None:
        self._restructure = RULE_SETS[metadata["rules"]]

    def permute(
        self, sentences: Sentences, applications: Counter[str], threads: int
    ) -> list[Permutation]:
        permutations = []
        for words, tree in sentences.with_trees():
            moves = Moves(len(words), applications)
            if tree is not None:
                self._restructure([unmarked(word.lower()) for word in words], tree, moves)
            permutations.append(moves.order)
        return permutations
