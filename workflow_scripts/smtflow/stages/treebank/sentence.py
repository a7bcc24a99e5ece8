"""A treebank's sentence, and its way into our tokenisation."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree
from smtflow.language.tokens.tokenise import lowercase, normalise, tokenise

_PLAIN_FORMS = {
    "``": '"',
    "''": '"',
    "`": "'",
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
}


@dataclass(frozen=True)
class Sentence:
    tree: Tree
    glued: set[int]
    """The positions of the words that the original text has no space before."""


def retokenise(sentence: Sentence, language: str) -> Tree:
    """The tree over the lowercased tokens that `tokenise` makes of the sentence's text.

    `do n't` becomes `don 't`. The parts of a word that we split share its tag. Of words that we
    join, one stands for all, and phrases that are left empty go.
    """
    leaves = sentence.tree.preterminals()
    forms = [normalise(_PLAIN_FORMS.get(word, word)) or "_" for word in sentence.tree.words()]
    text = "".join(form if at in sentence.glued else f" {form}" for at, form in enumerate(forms))
    tokens = tokenise(text, language).split()
    forms = [form.replace(" ", "") for form in forms]
    if "".join(tokens) != "".join(forms):  # Letters composed across a joint, so nothing aligns.
        tokens = forms
    replacements: dict[int, list[Tree]] = defaultdict(list)
    for token, owner in zip(tokens, _owners(tokens, forms), strict=True):
        replacements[id(leaves[owner])].append(
            Tree(leaves[owner].label, word=lowercase(token, language))
        )

    def rebuild(node: Tree, results: list[list[Tree]]) -> list[Tree]:
        if node.is_preterminal:
            return replacements[id(node)]
        children, head = [], None
        for index, (old, new) in enumerate(zip(node.children, results, strict=True)):
            if node.label == "NP" and index != node.head and new and _became_a_word(old, new[0]):
                new = [_as_modifier(new[0])]
            children += new
            if index == node.head and new:
                head = len(children) - 1
        if len(children) == 1 and children[0].label == node.label and children[0].children:
            return children
        return [Tree(node.label, children, head=head)] if children else []

    return add_missing_heads(sentence.tree.fold(rebuild)[0])


def _owners(tokens: list[str], forms: list[str]) -> list[int]:
    """Finds, for each token, the treebank's word whose place and tag it takes."""
    ends = list(accumulate(map(len, forms)))
    owners, start = [], 0
    for end in accumulate(map(len, tokens)):
        first = bisect_left(ends, start + 1)
        inside = range(first, bisect_left(ends, end + 1)) or range(first, first + 1)
        words = [at for at in inside if any(map(str.isalnum, forms[at]))] or list(inside)
        # `well-known` behaves like its last part, and `gonna` like its first.
        owners.append(words[-1] if any(forms[at] == "-" for at in inside) else words[0])
        start = end
    return owners


def _became_a_word(old: Tree, new: Tree) -> bool:
    return len(new.children) == 1 < len(old.children) and new.children[0].is_preterminal


def _as_modifier(phrase: Tree) -> Tree:
    word = phrase.children[0]
    is_adjective = phrase.label in ("ADJP", "VP") and word.label in ("VBN", "VBG", "NN")
    return Tree("JJ", word=word.word) if is_adjective else word
