from smtflow.compatibility.grafting import graft
from smtflow.systems.components.interface import Candidate, Links


@graft(Candidate)
class _Candidate(Candidate):
    def find_links(self) -> Links:
        return self.links
