from collections.abc import Callable

from smtflow.systems.components import interface
from smtflow.systems.components.interface import Links


class Candidate(interface.Candidate):
    def __init__(
        self, text: str, score: float, find_links: Callable[[], Links], last_feature: float = 0
    ) -> None:
        super().__init__(text, score, find_links(), last_feature)
