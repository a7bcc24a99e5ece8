"""Where corpora and other input files come from, and how training text is cleaned."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from smtflow.base.config.base import Settings

LanguageCode = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$")]
CorpusFormat = Literal[
    "auto",
    "text",
    "tsv",
    "csv",
    "tmx",
    "xml",
    "tags",
    "ding",
    "xliff",
    "po",
    "mo",
    "tbx",
    "android",
    "jsonl",
    "parquet",
    "xlsx",
]


class FileSpec(Settings):
    """One input file. A plain string stands for its `path`, or for its `url` if it is one."""

    path: str | None = Field(
        default=None,
        min_length=1,
        description="A local file; looked up under `data_dir` first, then in the working folder.",
    )
    url: str | None = Field(
        default=None,
        pattern=r"^https?://\S+$",
        description="Where to download the file if `path` is not found.",
    )
    checksum: str | None = Field(
        default=None,
        pattern=r"^(md5:[0-9a-fA-F]{32}|sha1:[0-9a-fA-F]{40}|sha256:[0-9a-fA-F]{64})$",
        description="Of the whole file, as `md5:HEX`, `sha1:HEX` or `sha256:HEX`.",
    )
    member: str | None = Field(
        default=None,
        description="What to read if the file is an archive: a glob on the end of a member's path, "
        "also as `inner.tgz/name`. Of an xlsx file, the sheet.",
    )
    copy_differs: bool = Field(
        default=False,
        description="The file at `path` is not the publisher's file but unpacked, converted or cut "
        "from it, so `checksum` holds for the download only.",
    )
    # These two are excluded from dumps, so that correcting them renames no step.
    megabytes: float | None = Field(
        default=None, gt=0, exclude=True, description="The size of the download, for estimates."
    )
    if_missing: str | None = Field(
        default=None, exclude=True, description="What to say if a file without `url` is not found."
    )

    @model_validator(mode="before")
    @classmethod
    def _expand_string(cls, value: Any) -> Any:
        if isinstance(value, str | Path):
            return {"url" if str(value).startswith(("http://", "https://")) else "path": str(value)}
        return value

    @model_validator(mode="after")
    def _require_a_source(self) -> Self:
        if self.path is None and self.url is None:
            raise ValueError("a file needs a `path` or a `url`")
        return self

    def find(self, data_dir: Path | None) -> Path | None:
        """The local file, if there is one."""
        from smtflow.base.io.paths import as_stored

        if self.path is None:
            return None
        path = Path(self.path).expanduser()
        candidates = [path] if data_dir is None else [data_dir.expanduser() / path, path]
        return next((stored for stored in map(as_stored, candidates) if stored.exists()), None)

    def download_key(self) -> Self:
        """Equal for the specs that one download serves, such as the members of an archive."""
        return self.model_copy(update={"member": None})

    def located(self, data_dir: Path | None) -> Self:
        """Keeps either a differing local copy or the publisher's file: the one that will be
        read."""
        return self.settled(local=self.find(data_dir) is not None)

    def settled(self, local: bool) -> Self:
        if not (self.copy_differs and self.path and self.url):
            return self
        unused = {"url": None, "checksum": None} if local else {"path": None}
        return self.model_copy(update={"copy_differs": False, **unused})


class TextState(Settings):
    """What has been done to a corpus's text already."""

    tokenised: bool = Field(
        default=False,
        description="The text is tokenised. Its tokens are kept, with Moses's escapes undone.",
    )
    retokenise: bool = Field(
        default=False,
        description="Bring tokenised text into line with our tokeniser: split attached brackets "
        "and symbols, join `@-@` and loose clitics. Not for text that has word alignments.",
    )
    cased: bool = Field(
        default=True, description="The text has its natural case, so a recaser can learn from it."
    )


class CorpusSpec(TextState):
    """A parallel or monolingual corpus: either `files`, or `file` and `languages`."""

    description: str = Field(default="", description="What it is, who made it, and its licence.")
    # Excluded from dumps, so that correcting it renames no step.
    megabytes: float | None = Field(
        default=None,
        gt=0,
        exclude=True,
        description="Roughly its size as plain text, for estimating a run before it is downloaded.",
    )
    files: dict[LanguageCode, Annotated[list[FileSpec], Field(min_length=1)]] = Field(
        default={},
        description="For each language a file, or a list of files for several references.",
    )
    file: FileSpec | None = Field(
        default=None,
        description="One table, TMX, XLIFF, PO or WMT XML file that holds all languages, or a "
        "file of corrections.",
    )
    more_files: list[FileSpec] = Field(
        default=[], description="Further files like `file`, which are read after it."
    )
    languages: list[LanguageCode] = Field(
        default=[],
        description="The languages of `file`, in the order of its columns unless a header or "
        "`columns` says otherwise. Repeat a language for several references.",
    )
    columns: list[Annotated[int, Field(ge=1)] | str] = Field(
        default=[],
        description="For each of `languages`, its column's heading or number (from 1).",
    )
    header: bool | None = Field(
        default=None, description="Whether a table has a header row; detected by default."
    )
    format: CorpusFormat = Field(
        default="auto",
        description="`text` (a sentence a line), `tsv`, `csv`, `xlsx`, `jsonl`, `parquet`, `tmx`, "
        "`xliff`, `po`, `android`, `xml` (the test sets of IWSLT and WMT) or `tags` (IWSLT's "
        "train.tags); guessed by default. `ding` (the Ding dictionary, with a part as `member`) "
        "is never guessed.",
    )
    encoding: str | None = Field(default=None, description="Such as cp1252; detected by default.")
    check_languages: bool = Field(
        default=True, description="Stop if the languages look swapped; warn of a wrong one."
    )
    join_contractions: bool = Field(
        default=False, description="Repair English that has `wasn 't` in place of `wasn't`."
    )
    local_copy: TextState | None = Field(
        default=None,
        description="The state of the text in the files marked `copy_differs`, where it is not "
        "that of the publisher's.",
    )

    @field_validator("files", mode="before")
    @classmethod
    def _wrap_single_files(cls, files: Any) -> Any:
        if not isinstance(files, dict):
            return files
        return {key: value if isinstance(value, list) else [value] for key, value in files.items()}

    @model_validator(mode="after")
    def _check_layout(self) -> Self:
        if bool(self.files) == (self.file is not None):
            raise ValueError("give either `files` (by language) or `file` and `languages`")
        if (self.file is not None) != bool(self.languages):
            raise ValueError("`file` and `languages` go together")
        if self.more_files and self.file is None:
            raise ValueError("`more_files` needs `file`")
        if self.columns and len(self.columns) != len(self.languages):
            raise ValueError("`columns` needs one entry for each of `languages`")
        if self.files and self.format in ("tsv", "csv", "tmx", "ding"):
            raise ValueError(f"the format {self.format} needs `file` and `languages`")
        if self.file and self.format in ("text", "android", "tags"):
            raise ValueError(f"the format {self.format} needs `files`")
        return self

    def all_files(self) -> list[FileSpec]:
        """The files in the order that `smtflow read-corpus` takes their paths.

        Languages are sorted, so that the order survives any serialising of the spec.
        """
        if self.file is not None:
            return [self.file, *self.more_files]
        return [file for language in sorted(self.files) for file in self.files[language]]

    def sides(self) -> list[str]:
        """The language of each text: of each of `all_files`, or of each column."""
        return self.languages or [
            language for language in sorted(self.files) for _ in self.files[language]
        ]

    def reference_count(self, language: str) -> int:
        """How many texts the corpus has in `language`; 0 if it lacks the language."""
        return self.sides().count(language)

    def located(self, data_dir: Path | None) -> Self:
        """The spec of what will really be read; call it before using files or `cased`.

        Copies that differ from the publisher's files are used only if all of them are there,
        since half of one version does not match half of the other.
        """
        copies = [file for file in self.all_files() if file.copy_differs and file.path]
        if not copies:
            return self
        local = all(file.find(data_dir) for file in copies) or not all(file.url for file in copies)
        state = self.local_copy.model_dump() if local and self.local_copy else {}
        files = {
            language: [file.settled(local) for file in files]
            for language, files in self.files.items()
        }
        file = self.file and self.file.settled(local)
        return self.model_copy(update={"files": files, "file": file, "local_copy": None, **state})


def side_name(kind: str, language: str, reference: int = 1) -> str:
    """A file that `smtflow read-corpus` writes; `kind` is raw, cased or tokens."""
    return f"{kind}.{language}" if reference == 1 else f"{kind}.{language}.{reference}"


class CleanSettings(Settings):
    """Which training pairs are kept."""

    min_length: int = Field(default=1, ge=1, description="Fewest tokens on either side.")
    max_length: int = Field(default=80, ge=1, description="Most tokens on either side.")
    max_ratio: float = Field(
        default=9.0, ge=1, description="Largest ratio of the longer side's length to the shorter's."
    )
    held_out_min_length: int = Field(
        default=1,
        ge=1,
        description="A pair is dropped if a side repeats, up to case and punctuation, a dev or "
        "test sentence of at least this many tokens.",
    )
    split_paragraphs: bool = Field(
        default=True,
        description="If over a tenth of a corpus's pairs are too long, cut those into pairs of "
        "sentences where both sides agree. A system with `given` files never does.",
    )
    warn_of_held_out: bool = Field(
        default=True, description="False where dev and test sets were drawn from the corpus."
    )
    max_pairs: int | None = Field(
        default=None, ge=1, description="Keep only the first so many pairs that pass."
    )

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if self.min_length > self.max_length:
            raise ValueError("`min_length` is above `max_length`")
        return self
