from smtflow.workflow.indexes.results import ResultIndex
from smtflow.workflow.tables.results import _details, _tables
from smtflow.workflow.tables.table import Table


def all_tables(index: ResultIndex) -> list[Table]:
    """Returns the paper's tables, each test set's scores, and the details, in that order."""
    return _tables(index, _details(index))
