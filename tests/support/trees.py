"""Small trees and forests for tests."""

import itertools

from hypothesis import strategies as st

from smtflow.base.formats.trees import Tree, parse_tree

AWKWARD_WORDS = ["(", ")", ":-)", "-LRB-", "-LRB(", "L\\RB", "LRRB", "|||", "|||\\", "a[1,2]", "=>"]
AWKWARD_WORDS += ["w0", "0,1,X", "<s>", "&amp;", "&#91;", "@@", "ü", "😀", "x-HD", "sentence"]

words = st.sampled_from(AWKWARD_WORDS) | st.text("LRB-\\()a", min_size=1, max_size=8)
trees = st.recursive(
    st.builds(Tree, st.sampled_from(["NN", ",", "$(", "("]), word=words),
    lambda children: st.builds(
        lambda label, nodes, head: Tree(label, nodes, head=head and head % len(nodes)),
        st.sampled_from(["S", "NP"]),
        st.lists(children, min_size=1, max_size=3),
        st.none() | st.integers(0, 2),
    ),
    max_leaves=8,
)


@st.composite
def damaged(draw, text, alphabet):
    """The text with a few stretches replaced."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.integers(0, 4))
        text = text[:start] + draw(st.text(alphabet, max_size=3)) + text[end:]
    return text


def all_trees(forest):
    """Every tree of a forest, with its score."""
    found = [[] for _ in forest.nodes]
    for head, score, tails in forest.edges:
        start, _, label = forest.nodes[head]
        for choice in itertools.product(*(found[tail] for tail in tails)):
            tree = Tree(
                label, [child for child, _ in choice], None if tails else forest.words[start]
            )
            found[head].append((tree, score + sum(part for _, part in choice)))
    return found[-1]


def toy_tree(random):
    """`with` attaches to the verb or to the noun at random, and `of` always to the noun."""

    def noun_phrase():
        adjective = random.choice(["", "(JJ red) ", "(JJ old) "])
        noun = random.choice(["cat", "dog", "bird", "hat", "lamp"])
        return f"(NP (DT {random.choice(['the', 'a'])}) {adjective}(NN {noun}))"

    verb = f"(VBZ {random.choice(['sees', 'likes', 'finds'])})"
    predicate = random.choice(
        [
            "(VBZ sleeps)",
            "(VBZ wants) (S (VP (TO to) (VP (VB sleep))))",
            f"{verb} {noun_phrase()}",
            f"{verb} (NP {noun_phrase()} (PP (IN of) {noun_phrase()}))",
            f"{verb} (NP {noun_phrase()} (PP (IN with) {noun_phrase()}))",
            f"{verb} {noun_phrase()} (PP (IN with) {noun_phrase()})",
        ]
    )
    subject = random.choice([noun_phrase(), "(NP (PRP it))"])
    return parse_tree(f"(ROOT (S {subject} (VP {predicate}) (. .)))")
