"""A paper's file in resources/papers: its tables, and which of our results stands in each cell."""

from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import Field, model_validator

from smtflow.base.config.base import Settings
from smtflow.base.errors import InputError
from smtflow.systems.config.system import Direction, Name

Part = Literal["train", "pool", "monolingual", "dev", "test"]
Metric = Literal[
    "bleu",
    "bleu_uncased",
    "ter",
    "ter_cased",
    "ter_normalised",
    "ter_normalised_cased",
    "ribes",
    "nist",
]
TextMeasure = Literal["sentences", "words", "vocabulary", "mean_length"]
SystemMeasure = Literal["chosen", "selected", "applications", "seconds", "cpu_seconds"]


class Quantity(Settings):
    """One of our results. A cell's is made of the keys of its table, its column and its row."""

    measure: Metric | TextMeasure | SystemMeasure | None = None
    """Without one, the cell has no counterpart."""
    direction: Direction | None = None
    system: Name | None = None
    suffix: str = ""
    """Is added to the system's name, so that a column can pick a variant of each row's system."""
    test_set: Name | None = None
    """Without one, times and choices are summed over the system's test sets."""
    of: str | None = None
    """The member that was `chosen`, or the category of `applications`; without one, all."""
    relative_to: Name | None = None
    """Divide by this other system's figure."""
    part: Part | None = None
    """The key under `data` whose corpora are counted."""
    corpora: list[Name] | None = None
    """Count only these corpora of the part, or their stand-ins."""
    language: str | None = None
    scale: float = 1
    digits: int = 2


class Column(Settings):
    label: str
    ours: Quantity = Quantity()


class Row(Column):
    published: list[str | None]
    """Each column's figure, as printed."""


class Effect(Settings):
    """The change between two rows, in every column, or between two columns, in every row."""

    effect: str
    before: list[str]
    """The systems to compare with. The best of them counts."""
    after: str
    only: list[str] | None = None
    """The columns, or rows, to look at."""


class PaperTable(Settings):
    name: Name
    title: str
    stub: str
    """The heading of the rows' labels."""
    ours: Quantity = Quantity()
    columns: list[Column]
    rows: list[Row]
    rivals: Literal["table", "row"] = "table"
    """Where the scores of one metric and test set compete for bold."""
    effects: list[Effect] = Field([])
    notes: list[str] = Field([])

    @model_validator(mode="after")
    def _check_layout(self) -> Self:
        if any(len(row.published) != len(self.columns) for row in self.rows):
            raise ValueError("each row needs one `published` entry for each column")
        rows, columns = ({line.label for line in lines} for lines in (self.rows, self.columns))
        if len(rows | columns) != len(self.rows) + len(self.columns):
            raise ValueError("two rows or columns have one label")
        for effect in self.effects:
            along, across = (rows, columns) if effect.after in rows else (columns, rows)
            if not ({effect.after, *effect.before} <= along and set(effect.only or ()) <= across):
                raise ValueError(f"the effect {effect.effect!r} names rows or columns wrongly")
        return self

    def quantity(self, row: Row, column: Column) -> Quantity:
        keys: dict[str, Any] = {}
        for given in (self.ours, column.ours, row.ours):
            keys |= given.model_dump(exclude_unset=True)
        if keys.get("system"):
            keys["system"] += keys.pop("suffix", "")
        return Quantity(**keys)

    def quantities(self) -> list[Quantity]:
        return [self.quantity(row, column) for row in self.rows for column in self.columns]


class SetupItem(Settings):
    """A choice that the paper made. Unless the experiment makes the same, its tables say so."""

    what: str
    paper: str
    key: str
    """Its place in a system's settings, such as lm.order, or in the config's, such as
    recaser.max_words; or a part, such as data.train."""
    same: list[Any] = Field([])
    """The values that are the paper's choice."""
    empty: str = "none"
    """What to call an empty value."""
    only: dict[str, list[Any]] = Field({})
    """It bears only on systems with one of these values at each key, as in `decoder: [hiero]`."""
    tables: list[Name] | None = None
    """The tables that it bears on; by default all."""


class Paper(Settings):
    label: str
    pairs: int | None = None
    """The size of its parallel text, with any pool. Tables say if ours is under half of that."""
    setup: list[SetupItem] = Field([])
    test_sets: dict[Name, list[Name]] = Field({})
    """Maps a test set's name to the corpora that are the paper's. Any other corpus's figure gets a
    row of its own, and never stands beside a published one."""
    tables: list[PaperTable]

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls.check(yaml.safe_load(path.read_bytes()), str(path))
        except yaml.YAMLError as error:
            problem = f"is not valid YAML ({' '.join(str(error).split())})"
            raise InputError(problem, "Correct it.", path) from None
