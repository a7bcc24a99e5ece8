"""Where a treebank's files are, and how to read them."""

from typing import Any, Literal

from pydantic import Field, field_validator

from smtflow.base.config.base import Settings
from smtflow.base.config.corpora import FileSpec, LanguageCode

TreebankFormat = Literal["auto", "penn", "tiger", "conllu"]


class TreebankSpec(Settings):
    """A treebank: files, folders or archives of trees."""

    description: str = Field(default="", description="What it is, who made it, and its licence.")
    language: LanguageCode | None = Field(default=None, description="The language of its text.")
    files: list[FileSpec] = Field(
        default=[],
        description="Of an archive or folder without `member`, all files are read whose names end "
        "as those of treebanks do, such as .ptb, .mrg, .xml and .conllu.",
    )
    format: TreebankFormat = Field(
        default="auto",
        description="`penn` (brackets), `tiger` (TIGER-XML) or `conllu`; guessed by default.",
    )
    encoding: str | None = Field(default=None, description="Such as cp1252; detected by default.")
    include: list[str] = Field(
        default=[],
        description="Read only these documents: globs on a file's name, with or without ending.",
    )
    exclude: list[str] = Field(
        default=[], description="Leave these documents out, for instance those of a test split."
    )

    @field_validator("files", mode="before")
    @classmethod
    def _wrap_a_single_file(cls, files: Any) -> Any:
        return files if isinstance(files, list) else [files]
