from typing import Any

from smtflow.compatibility.grafting import graft
from smtflow.stages.combine.brevity import PoolTable
from smtflow.stages.combine.pool import gmbr_risks


@graft(PoolTable)
class _PoolTable(PoolTable):
    def chosen_statistics(self, weights: Any) -> Any:
        return self.statistics_of(gmbr_risks(self.sub_losses, weights)).sum(axis=0)
