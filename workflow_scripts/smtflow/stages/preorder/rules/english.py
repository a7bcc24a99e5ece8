"""The reverse of the German rules (NTT-NAIST 3.2.2): English verbs go to the end of their phrase.

In a main clause the verbs below the finite one move, and in a subordinate clause that one too.
Trees have the labels of the Penn Treebank, with its tags or the universal ones.
"""

import re

from smtflow.base.formats.trees import Tree
from smtflow.stages.preorder.rules.moves import Moves

_VERB_TAGS = ("VB", "MD", "TO", "VERB", "AUX")
_CLAUSES = ("S", "SBAR", "SBARQ", "SQ", "SINV")
_STOPS = frozenset((",", ".", ":", ";", "?", "!", "-", "--", "–", "—", "(", ")"))
_DO = frozenset(("do", "does", "did", "don", "doesn", "didn"))
# Universal tags do not mark it. Its stem has a vowel, which `bring` and `sing` lack.
_PRESENT_PARTICIPLE = re.compile(".*[aeiouy].*ing")


def restructure(words: list[str], tree: Tree, moves: Moves) -> None:
    _Sentence(words, tree).move_verbs(moves)


class _Sentence:
    def __init__(self, words: list[str], tree: Tree) -> None:
        self.words = words
        self.spans = {id(node): (start, end) for node, start, end in tree.spans()}
        self.nodes = tree.postorder()
        self.tags = [node.label for node in self.nodes if node.word is not None]
        self.parents = {id(child): node for node in self.nodes for child in node.children}
        # German puts clauses, even relative ones, behind the verbs of the clause above.
        self.barriers = {
            self._start(node) for node in self.nodes if node.label in (*_CLAUSES, "VP")
        }
        self.barriers |= {position for position, word in enumerate(words) if word in _STOPS}

    def move_verbs(self, moves: Moves) -> None:
        for node in self.nodes:
            parent = self.parents.get(id(node))
            if self._verb(node) is None or (parent and self._complement(parent) is node):
                continue
            verbs, end = self._chain(node)
            last = verbs[-1]
            while last + 1 < end and last + 1 not in self.barriers:
                last += 1
            if self.tags[last] in ("CC", "CCONJ"):
                last -= 1
            self._move_chain(node, verbs, last, moves)

    def _move_chain(self, top: Tree, verbs: list[int], last: int, moves: Moves) -> None:
        first, *rest = verbs
        if self.words[first] == "to":
            rule, moved = "infinitive", [*rest[:0:-1], first, *rest[:1]]
        elif self._is_subordinate(top):
            rule, moved = "subordinate clause", verbs[::-1]
        elif self._has_simple_tense_in_german(verbs):
            return
        else:
            rule, moved = "main clause", rest[::-1]
        while last in moved:
            last -= 1
        if last >= 0:
            moves.put_after(last, moved, rule)

    def _has_simple_tense_in_german(self, verbs: list[int]) -> bool:
        """A lone verb, a verb with `do`, or a progressive."""
        if len(verbs) == 1 or self.words[verbs[0]] in _DO:
            return True
        return len(verbs) == 2 and bool(_PRESENT_PARTICIPLE.fullmatch(self.words[verbs[1]]))

    def _is_subordinate(self, phrase: Tree) -> bool:
        """Without a complementiser only a relative clause is; `I think it works` stays."""
        above = self.parents.get(id(phrase))
        while above and above.label == "VP" and self._verb(above) is None:  # A coordination.
            above = self.parents.get(id(above))
        if above is None or above.label != "S":
            return False
        clause = self.parents.get(id(above))
        if clause is None or clause.label != "SBAR":
            return False
        governor = self.parents.get(id(clause))
        return clause.children[0] is not above or (governor is not None and governor.label == "NP")

    def _chain(self, phrase: Tree) -> tuple[list[int], int]:
        """The verbs of nested verb phrases from the outermost in, and the innermost one's end."""
        verbs = []
        below: Tree | None = phrase
        while below and (verb := self._verb(below)) is not None:
            verbs.append(verb)
            phrase, below = below, self._complement(below)
        return verbs, self.spans[id(phrase)][1]

    def _verb(self, node: Tree) -> int | None:
        if node.label in ("VP", "SQ", "SINV"):
            for child in node.children:
                if child.word and (child.label.startswith(_VERB_TAGS) or child.word == "to"):
                    return self._start(child)
        return None

    def _complement(self, node: Tree) -> Tree | None:
        """The verb phrase that follows the node's own verb."""
        verb = self._verb(node)
        if verb is not None:
            for child in node.children:
                if child.label == "VP" and self._start(child) > verb:
                    return child
        return None

    def _start(self, node: Tree) -> int:
        return self.spans[id(node)][0]
