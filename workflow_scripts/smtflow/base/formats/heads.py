"""Head rules for trees that mark no heads, in the manner of Collins (1999).

One table serves the labels of the Penn Treebank and of TIGER, which agree where they overlap.
"""

import re

from smtflow.base.formats.trees import Tree

_NOUN = "NN.*|NE|NX|NML|PN|NOUN|PROPN"
_FINITE = "MD|VB[DPZ]|V.FIN|V.IMP"
_VERB = "VB.*|V[AMV].+|VZ|VERB|AUX"

# Searches, tried in turn: `<` takes the first child whose label matches, and `>` the last.
_RULES = {
    "S SQ SINV": f"<{_FINITE} <C?VP <{_VERB} <C?S|SQ|SINV <SBAR <ADJP|UCP >NP",
    "SBAR": "<IN|DT|WH.*|SCONJ <S|SQ|SINV <SBAR",
    "SBARQ": "<SQ <S|SINV <SBARQ",
    "VP": f"<TO|{_FINITE} <{_VERB} <C?VP <ADJP|JJ",
    "NP NX NML NAC WHNP": f">{_NOUN} <C?NP|WHNP >PRP|PPER|P[DIW]S|PRELS|WP|EX >CD|CARD >JJ.*|ADJ.*",
    "PP WHPP": "<IN|TO|APPR.*|APPO|ADP|PROAV <VB[GN]|RP <PP",
    "ADJP WHADJP AP AA": ">JJ.*|ADJ[AD]? >VB[GN]|VVPP <ADJP|C?AP >NN.*|CD|CARD|PIAT|PIS",
    "ADVP WHADVP AVP": ">RB.*|WRB|ADV <ADVP",
    "QP NM": ">CD|CARD",
    "PN VZ MTA": ">.*",
    "ROOT FRAG": "<C?S|SQ|SINV|SBARQ <C?VP <C?NP",
}
_SEARCHES = {
    label: [(search[0] == ">", re.compile(search[1:])) for search in searches.split()]
    for labels, searches in _RULES.items()
    for label in labels.split()
}
_CONTENT = re.compile(r"(?!CC$|KON$|HYPH$|PUNCT$)\w")


def find_head(label: str, children: list[Tree]) -> int:
    """Where no rule applies, the first child that is neither punctuation nor a conjunction."""
    for from_right, pattern in _SEARCHES.get(label, ()):
        matches = [index for index, child in enumerate(children) if pattern.fullmatch(child.label)]
        if matches:
            return matches[-1 if from_right else 0]
    return next((index for index, child in enumerate(children) if _CONTENT.match(child.label)), 0)


def add_missing_heads(tree: Tree) -> Tree:
    for node in tree.postorder():
        if node.children and node.head is None:
            node.head = find_head(node.label, node.children)
    return tree
