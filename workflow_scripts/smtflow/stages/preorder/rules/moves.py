"""A sentence whose words are being moved."""

from collections import Counter
from collections.abc import Sequence

from smtflow.stages.preorder.order import unchanged


class Moves:
    """Words are named by their first position throughout, wherever they have gone since."""

    def __init__(self, length: int, applications: Counter[str]) -> None:
        self.order = unchanged(length)
        self._applications = applications

    def put_after(self, anchor: int, words: Sequence[int], rule: str) -> None:
        self._put(anchor, 1, words, rule)

    def put_before(self, anchor: int, words: Sequence[int], rule: str) -> None:
        self._put(anchor, 0, words, rule)

    def _put(self, anchor: int, offset: int, words: Sequence[int], rule: str) -> None:
        if anchor in words:
            return
        order = [word for word in self.order if word not in words]
        place = order.index(anchor) + offset
        order[place:place] = words
        if order != self.order:
            self.order = order
            self._applications[rule] += 1
