"""Empties gettext catalogues and translates them again, or reads them beside polib."""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import polib
from sacrebleu import corpus_chrf

import smtflow
from smtflow.base.errors import InputError
from smtflow.base.io.decoding import tidy
from smtflow.files.reading.readers import Source, read_rows

ACCELERATOR = re.compile(r"[_&~](?=[^\W_])")
DIRECTIVE = re.compile(r"%(?:%|[-+#0']*\d*(?:\.\d+)?(?:ll?|h|z)?[diuxXfgsc])")


def is_label(entry: Any) -> bool:
    """Its source and its reference each have one accelerator."""
    return all(len(ACCELERATOR.findall(text)) == 1 for text in (entry.msgid, entry.msgstr))


def emptied(path: Path, output: Path) -> None:
    catalogue = polib.pofile(str(path))
    for entry in catalogue:
        entry.msgstr, entry.msgstr_plural = "", dict.fromkeys(entry.msgstr_plural, "")
        both = entry.msgid + entry.msgid_plural
        if DIRECTIVE.search(both) and "%" not in DIRECTIVE.sub("", both):
            entry.flags.append("c-format")
    catalogue.save(str(output))


def translate(translator: smtflow.Translator, path: Path, folder: Path) -> None:
    emptied(path, empty := folder / "empty.po")
    translator.translate_file(empty, full := folder / "full.po", 2)
    pairs = list(zip(polib.pofile(str(path)), polib.pofile(str(full)), strict=True))
    command = ["msgfmt", "--check", "--use-fuzzy", "-o", str(folder / "full.mo"), str(full)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    print(f"{path}: msgfmt {'fails' if done.returncode else 'passes'}", done.stderr[:2000])
    labels = [(old, new) for old, new in pairs if is_label(old)]
    kept = sum(len(ACCELERATOR.findall(new.msgstr)) == 1 for _, new in labels)
    sources, references, marked = (
        [ACCELERATOR.sub("", " ".join(text.split())) for text in texts]
        for texts in zip(*((a.msgid, a.msgstr, b.msgstr) for a, b in labels), strict=True)
    )
    with_marks, without = (
        corpus_chrf(lines, [references]).score for lines in (marked, translator.translate(sources))
    )
    print(f"  {kept} of {len(labels)} accelerators; chrF {with_marks:.1f}, bare {without:.1f}")


def read_all(folder: Path) -> None:
    agree = files = 0
    for path in sorted(folder.glob("*/*/*.mo")):
        files += 1
        try:
            catalogue = polib.mofile(str(path))
        except (OSError, ValueError) as error:
            print(f"{path}: polib refuses it: {error}")
            catalogue = None
        try:
            languages = ["und" if path.parts[-3] == "en" else "en", path.parts[-3]]
            rows = list(read_rows(Source(path, str(path), languages)))
        except InputError as error:
            print(error)
            continue
        wanted = {
            tuple(" ".join(tidy(text).split()) for text in (entry.msgid, entry.msgstr))
            for entry in catalogue or ()
            if not entry.msgid_plural
        }
        missing = {pair for pair in wanted if all(pair)} - set(map(tuple, rows))
        agree += catalogue is not None and not missing
        if missing:
            print(f"{path}: lacks {len(missing)}, such as {min(missing)}")
    print(f"{agree} of {files} catalogues give every pair that polib reads")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--translate", type=Path, nargs="+", metavar="MODEL PO")
    parser.add_argument("--read", type=Path, metavar="LOCALES", help="such as /usr/share/locale")
    options = parser.parse_args()
    if options.translate:
        model, *paths = options.translate
        with tempfile.TemporaryDirectory() as folder:
            for path in paths:
                translate(smtflow.load(model), path, Path(folder))
    if options.read:
        read_all(options.read)


if __name__ == "__main__":
    main()
