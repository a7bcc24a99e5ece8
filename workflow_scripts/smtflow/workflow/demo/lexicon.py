"""The generator's words, read from lexicon.yaml."""

import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import yaml

NOMINATIVE, ACCUSATIVE, DATIVE, GENITIVE = range(4)
MASCULINE, FEMININE, NEUTER, PLURAL = range(4)


@dataclass(frozen=True)
class Word:
    german: str
    english: tuple[str, ...]

    @classmethod
    def parse(cls, entry: str) -> "Word":
        german, english = entry.split(" = ")
        return cls(german, tuple(english.split(", ")))


@dataclass(frozen=True)
class Noun:
    gender: int
    singular: str
    plural: str
    english: tuple[tuple[str, str], ...]
    """The singular and plural of each translation."""

    @classmethod
    def parse(cls, entry: str) -> "Noun":
        word = Word.parse(entry)
        article, singular, plural = word.german.split()
        forms = (translation.partition("/") for translation in word.english)
        english = tuple((one, many or _add_s(one)) for one, _, many in forms)
        return cls(("der", "die", "das").index(article), singular, plural, english)


@dataclass(frozen=True)
class EnglishVerb:
    base: str
    third_person: str
    past: str
    participle: str
    particle: str

    @classmethod
    def parse(cls, entry: str) -> "EnglishVerb":
        first, *irregular = entry.split()
        base, _, particle = first.partition("+")
        regular = re.sub("(?<=[^aeiou])y$", "i", base).removesuffix("e") + "ed"
        past, participle = irregular or (regular, regular)
        return cls(base, _add_s(base), past, participle, particle)


@dataclass(frozen=True)
class Verb:
    particle: str
    infinitive: str
    """Without the separable particle."""
    third_person: str
    participle: str
    english: tuple[EnglishVerb, ...]
    object_kinds: tuple[str, ...]
    object_case: int
    preposition: Word | None
    has_recipient: bool
    is_motion: bool

    @classmethod
    def parse(cls, entry: dict[str, Any]) -> "Verb":
        word = Word.parse(entry["forms"])
        particle, _, forms = word.german.rpartition("|")
        infinitive, third_person, participle = forms.split()
        return cls(
            particle,
            infinitive,
            third_person,
            participle,
            english=tuple(map(EnglishVerb.parse, word.english)),
            object_kinds=tuple(entry.get("object", "").split()),
            object_case=DATIVE if entry.get("case") == "dative" else ACCUSATIVE,
            preposition=Word.parse(entry["preposition"]) if "preposition" in entry else None,
            has_recipient=entry.get("recipient", False),
            is_motion=entry.get("motion", False),
        )


class Domain:
    def __init__(self, entries: dict[str, Any]) -> None:
        self.nouns = {key: list(map(Noun.parse, nouns)) for key, nouns in entries["nouns"].items()}
        self.modifiers = _words(entries["modifiers"])
        self.verbs = list(map(Verb.parse, entries["verbs"]))
        self.adjectives = {kind: _words(words) for kind, words in entries["adjectives"].items()}


class Lexicon:
    def __init__(self) -> None:
        entries = yaml.safe_load(files(__package__).joinpath("lexicon.yaml").read_text("utf-8"))
        self.domains = {name: Domain(domain) for name, domain in entries["domains"].items()}
        self.adverbs = {kind: _words(words) for kind, words in entries["adverbs"].items()}
        self.modals = _words(entries["modals"])
        self.reporting_verbs = list(map(Verb.parse, entries["reporting_verbs"]))
        self.subordinators = _words(entries["subordinators"])
        self.coordinators = _words(entries["coordinators"])
        self.locations = _words(entries["locations"])
        self.numbers = _words(entries["numbers"])
        self.surname_starts: list[str] = entries["surnames"]["starts"]
        self.surname_ends: list[str] = entries["surnames"]["ends"]


def _words(entries: list[str]) -> list[Word]:
    return [Word.parse(entry) for entry in entries]


def _add_s(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if re.search("(s|x|ch|sh|go)$", word) else "s")
