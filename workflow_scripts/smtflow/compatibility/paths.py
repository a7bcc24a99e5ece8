"""Where each released module lives now. A package takes along the modules that are not listed."""

# For an old package and a new one, the modules that went from the first to the second.
_MOVED = {
    ("", "base"): "errors config formats",
    ("", "language"): "protect",
    ("", "runtime"): "pack",
    (
        "",
        "stages",
    ): (
        "select segment align parser treebank preorder lm classes rnnlm joint phrases grammars "
        "features decode tune rescore combine recase evaluate engines"
    ),
    ("", "workflow"): "plan project demo tables report",
    ("config", "systems.config"): "system experiment schema loading",
    ("config", "workflow.indexes"): "paper report results",
    ("conventions", "language"): "spelling",
    ("conventions", "language.tokens"): "command tokenisers",
    (
        "data",
        "files.corpora",
    ): "check clean contractions corpus download origins references shards shift",
    (
        "data",
        "files.reading",
    ): (
        "campaigns columns ding glossary guessing languages localisation markup readers "
        "records safe_xml tables variants"
    ),
    ("plan", "systems.components"): "engines training rescoring",
    ("plan", "systems.steps"): "kinds resources sizes steps",
    ("plan", "systems.training"): "alignment data selection text",
    ("plan", "workflow"): "location",
    (
        "plan",
        "workflow.running",
    ): "failures launch launched progress recovery run software stages jobs",
    ("plumbing", "base.io"): "folders gather lines",
    ("plumbing", "base.running"): "filters locks memory workers",
    ("text", "base"): "codes",
    ("text", "base.io"): "archives compression decoding files paths sampling numbered",
    ("text", "base.running"): "workers",
    ("text", "language"): "constraints",
    (
        "text",
        "language.tokens",
    ): ("caching casing moses_rules offsets pieces plain reversible spacing tokenise typography"),
    ("translate", "files.corpora"): "long_lines",
    ("translate", "files.reading"): "piped",
    ("translate", "language.tokens"): "pieces",
    ("translate", "runtime"): "finish member model_text results translator",
    ("translate", "systems.components"): "rescoring",
    ("translate.markup", "files.documents"): "passages tags",
    ("translate.markup", "runtime"): "projection",
}
_RENAMED = {
    "cli.commands.data": "cli.commands.corpora",
    "cli.commands.translate": "cli.commands.translating",
    "conventions": "language",
    "data": "files",
    "decode.weights": "base.formats.features",
    "pack.parts": "systems.components.interface",
    "plan.model_files": "systems.components.interface",
    "plan.parsing": "systems.components.parser",
    "plan.recasing": "systems.components.recaser",
    "plan.scorers": "systems.components.rescoring",
    "plan.systems": "systems.components.single",
    "plumbing": "base.running",
    "text": "language.tokens",
    "translate": "runtime",
    "translate.combining": "systems.components.combiners.confusion",
    "translate.folder": "base.formats.model_folder",
    "translate.markup": "files.documents",
    "translate.markup.documents": "runtime.documents",
}

HOMES = _RENAMED | {
    f"{old}.{name}".lstrip("."): f"{new}.{name}"
    for (old, new), names in _MOVED.items()
    for name in names.split()
}


def home_of(old: str) -> str | None:
    """Both names are without the leading `smtflow.`."""
    package, rest = old, ""
    while package and package not in HOMES:
        package, _, last = package.rpartition(".")
        rest = f".{last}{rest}"
    return HOMES[package] + rest if package else None
