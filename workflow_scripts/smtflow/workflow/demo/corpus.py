"""The files of the demo corpus."""

import re
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.formats.trees import Tree, format_tree
from smtflow.base.io.files import write_lines
from smtflow.workflow.demo import english, german
from smtflow.workflow.demo.lexicon import Lexicon
from smtflow.workflow.demo.meaning import Dice, Inventor, Leaf

SIZES = {"dev": 150, "test": 200, "gold": 100, "train": 2500, "general": 2000, "treebank": 800}
# The share of each set that is drawn from the other domain.
_POLITICS_SHARE = {"general": 0.8, "treebank": 0.3}
_README = """\
SYNTHETIC DATA, made by `smtflow demo-corpus --seed {seed}` from a small grammar.
Scores on it show that the workflow runs. They say nothing about translation quality.

train, dev, test  raw text about everyday life
general           raw text, mostly about politics; general.domain names each line's domain
gold              tokenised text, with the grammar's own links in gold.align (German-English)
treebank          the grammar's own trees, one a line"""


@dataclass(frozen=True)
class Pair:
    domain: str
    trees: dict[str, Tree]

    def tokens(self, language: str) -> str:
        return " ".join(self.trees[language].words())

    def raw(self, language: str) -> str:
        return re.sub(r" (?=[,.?]|'s\b)", "", self.tokens(language))

    def links(self) -> str:
        source, target = (_leaves(self.trees[language]) for language in ("de", "en"))
        return " ".join(
            f"{i}-{j}"
            for i, source_word in enumerate(source)
            for j, target_word in enumerate(target)
            if source_word.meanings & target_word.meanings
        )


def generate(seed: int, sizes: dict[str, int]) -> dict[str, list[Pair]]:
    """No sentence occurs twice, in either language, so the test sets are really held out."""
    lexicon, dice = Lexicon(), Dice(seed)
    inventors = {name: Inventor(lexicon, domain, dice) for name, domain in lexicon.domains.items()}
    seen: set[str] = set()
    sets: dict[str, list[Pair]] = {name: [] for name in sizes}
    for name, pairs in sets.items():
        while len(pairs) < sizes[name]:
            domain = "politics" if dice.chance(_POLITICS_SHARE.get(name, 0)) else "everyday"
            sentence = inventors[domain].sentence()
            trees = {"de": german.realise(sentence, dice), "en": english.realise(sentence, dice)}
            pair = Pair(domain, {language: _capitalise(tree) for language, tree in trees.items()})
            texts = [pair.tokens(language) for language in trees]
            if seen.isdisjoint(texts):
                seen.update(texts)
                pairs.append(pair)
    return sets


def write_corpus(folder: Path, seed: int) -> dict[str, int]:
    sets = generate(seed, SIZES)
    for language in ("de", "en"):
        for name in ("train", "general", "dev", "test"):
            write_lines(folder / f"{name}.{language}", (pair.raw(language) for pair in sets[name]))
        write_lines(folder / f"gold.{language}", (pair.tokens(language) for pair in sets["gold"]))
        trees = (format_tree(pair.trees[language]) for pair in sets["treebank"])
        write_lines(folder / f"treebank.{language}.ptb", trees)
    write_lines(folder / "gold.align", (pair.links() for pair in sets["gold"]))
    write_lines(folder / "general.domain", (pair.domain for pair in sets["general"]))
    write_lines(folder / "README", [_README.format(seed=seed)])
    return {name: len(pairs) for name, pairs in sets.items()}


def _leaves(tree: Tree) -> list[Leaf]:
    return [node for node in tree.postorder() if isinstance(node, Leaf)]


def _capitalise(tree: Tree) -> Tree:
    first = tree
    while first.word is None:
        first = first.children[0]
    first.word = first.word[0].upper() + first.word[1:]
    return tree
