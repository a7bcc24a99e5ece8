"""Training a recaser: a table from lowercased to cased words, and a cased language model."""

import random
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.config.recase import RecaserSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.classes import read_classes
from smtflow.base.formats.model_file import write_model
from smtflow.base.io.files import (
    atomic_output,
    read_parallel,
    remove,
    split_tokens,
    write_json,
    write_lines,
)
from smtflow.base.io.folders import require_replaceable
from smtflow.base.io.sampling import Sample
from smtflow.base.running.memory import Memory
from smtflow.language.tokens.casing import Casing, casing_of
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.phrases.extract import extract_phrases
from smtflow.stages.recase import recaser
from smtflow.stages.recase.bilingual import CapitalModel
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.rare_words import has_case, source_stand_in, target_stand_in
from smtflow.stages.recase.suffixes import SuffixModel

_TABLE = PhraseTableSettings(max_length=1, smoothing="none", reordering="none")
_LONGEST_LINE = 10_000  # Words.
_BYTES_PER_WORD = 20
_BYTES_PER_FORM = 700
_BYTES_PER_PAIRED_WORD = 350
_MOST_PAIRED_WORDS = 2_000_000

Forms = dict[str, Counter[str]]
"""How often each lowercased word was written in each way, away from the start of a sentence."""
Initials = list[tuple[list[str], int]]
"""The line and position of each word that starts a sentence."""


@dataclass(frozen=True)
class CasedBitext:
    """Its target side should be among the recaser's texts."""

    source: Path
    target: Path
    classes: Path | None = None


def train_recaser(
    texts: Sequence[Path],
    output: Path,
    settings: RecaserSettings,
    threads: int = 1,
    memory_mb: int | None = None,
    seed: int = 1,
    language: str | None = None,
    bitext: CasedBitext | None = None,
) -> dict[str, int]:
    """Write the recaser's folder, and return what was counted."""
    require_replaceable(output, recaser.TABLE_FILE, "recaser")
    sample, memory = Sample.of(texts, settings.max_words, seed), Memory(output, memory_mb, threads)
    paired = Sample.of([bitext.target] if bitext else [], _MOST_PAIRED_WORDS, seed)
    held_bytes = _BYTES_PER_WORD * sample.words + _BYTES_PER_FORM * sample.likely_word_types
    memory.require(
        1.5 * held_bytes + _BYTES_PER_PAIRED_WORD * paired.words, "lower `recaser.max_words`"
    )
    lines = (line for line in sample if not line.isupper())
    # Interning keeps one string for each form, and hashes it once.
    sentences = [
        list(map(sys.intern, words[:_LONGEST_LINE])) for words in map(split_tokens, lines) if words
    ]
    if not sentences:
        raise InputError("has no text to learn case from", "Give cased, tokenised text.", texts[0])
    initials = [(words, position) for words in sentences for position in initial_positions(words)]
    casing = casing_of(language)
    forms = _count_forms(sentences, initials, casing)
    shares = {word: _capital_share(seen) for word, seen in forms.items() if has_case(word)}
    suffixes = SuffixModel.train(shares)
    _undo_initial_capitals(initials, forms, suffixes, casing)
    pairs = _training_pairs(sentences, forms, suffixes, shares, settings.rare_count, casing)
    known = sorted({word for form, (word, _) in pairs.items() if word == casing.lower(form)})
    with atomic_output(output) as folder:
        folder.mkdir()
        if casing != Casing():
            write_json(folder / recaser.CASING_FILE, asdict(casing))
        suffixes.save(folder / recaser.SUFFIX_FILE)
        write_model(
            folder / recaser.WORDS_FILE, recaser.WORDS_KIND, recaser.WORDS_VERSION, known, {}
        )
        if bitext:
            model = _capital_model(bitext, paired, forms, suffixes, casing)
            model.save(folder / recaser.CAPITALS_FILE)
        _train_models(sentences, pairs, folder, settings, threads, memory.less(held_bytes))
        remove(output)
    return {"sentences": len(sentences), "words": len(forms), "words_in_table": len(known)}


def _capital_model(
    bitext: CasedBitext, sample: Sample, forms: Forms, suffixes: SuffixModel, casing: Casing
) -> CapitalModel:
    counts = {}
    for word, seen in sorted(forms.items()):
        if has_case(word):
            small = sum(count for form, count in seen.items() if has_case(form))
            counts[word] = small, seen.total() - small
    model = CapitalModel(
        counts, read_classes(bitext.classes) if bitext.classes else {}, suffixes, {}
    )
    dice, share = random.Random(sample.seed), sample.shares[0][1]
    pairs = (pair for pair in read_parallel(bitext.source, bitext.target) if dice.random() < share)
    model.fit(((split_tokens(f), split_tokens(e)) for f, e in pairs if not e.isupper()), casing)
    return model


def _count_forms(sentences: list[list[str]], initials: Initials, casing: Casing) -> Forms:
    counts = Counter(chain.from_iterable(sentences))
    counts.subtract(words[position] for words, position in initials)
    forms: Forms = defaultdict(Counter)
    for form, count in counts.items():
        if count > 0:
            forms[casing.lower(form)][form] = count
    return dict(forms)


def _capital_share(seen: Counter[str]) -> float:
    return sum(count for form, count in seen.items() if not has_case(form)) / seen.total()


def _undo_initial_capitals(
    initials: Initials, forms: Forms, suffixes: SuffixModel, casing: Casing
) -> None:
    """Give each sentence's first word the form that it usually has elsewhere."""
    for words, position in initials:
        word = casing.lower(words[position])
        if word in forms:
            words[position] = max(forms[word], key=forms[word].__getitem__)
        elif (
            words[position] == casing.capitalise(word) and suffixes.capital_probability(word) < 0.5
        ):
            words[position] = word


def _training_pairs(
    sentences: list[list[str]],
    forms: Forms,
    suffixes: SuffixModel,
    shares: dict[str, float],
    rare_count: int,
    casing: Casing,
) -> dict[str, tuple[str, str]]:
    """The source and target token of each form. Rare words teach how to treat unseen ones."""
    all_forms = set(chain.from_iterable(sentences))
    irregular = {casing.lower(form) for form in all_forms if not _is_regular(form, casing)}
    pairs = {}
    for form in all_forms:
        word = casing.lower(form)
        is_rare = word not in forms or forms[word].total() <= rare_count
        if is_rare and has_case(word) and word not in irregular:
            guess = suffixes.capital_probability(word, shares.get(word))
            pairs[form] = source_stand_in(word, guess), target_stand_in(word, form != word)
        else:
            pairs[form] = word, form
    return pairs


def _is_regular(form: str, casing: Casing) -> bool:
    word = casing.lower(form)
    return form == word or form == "-".join(map(casing.capitalise, word.split("-")))


def _train_models(
    sentences: list[list[str]],
    pairs: dict[str, tuple[str, str]],
    folder: Path,
    settings: RecaserSettings,
    threads: int,
    memory_mb: int | None,
) -> None:
    links = [f"{index}-{index}" for index in range(max(map(len, sentences)))]
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        source, target, alignment = (Path(scratch) / name for name in ("lower", "cased", "links"))
        for side, path in enumerate((source, target)):
            tokens = {form: pair[side] for form, pair in pairs.items()}
            write_lines(path, (" ".join(map(tokens.__getitem__, words)) for words in sentences))
        write_lines(alignment, (" ".join(links[: len(words)]) for words in sentences))
        table = folder / recaser.TABLE_FILE
        extract_phrases(source, target, alignment, table, _TABLE, threads, memory_mb)
        lm_settings = LmSettings(order=settings.order)
        train_language_model([target], folder / recaser.LM_FILE, lm_settings, threads, memory_mb)
