"""A made-up language whose verbs come last, aligned to one where they come second."""

import random

from smtflow.base.formats.trees import Tree, format_tree
from smtflow.base.io.files import write_lines
from smtflow.stages.preorder.corpus import TrainingFiles


def write_verb_final_corpus(folder, pairs=400):
    """Only clauses that begin with `that` end in their verb."""
    choose = random.Random(1)

    def word(tag, count):
        return Tree(tag, word=f"{tag.lower()}{choose.randrange(count)}")

    def noun_phrase():
        adjectives = [word("ADJA", 4) for _ in range(choose.randrange(3))]
        return Tree("NP", [word("ART", 2), *adjectives, word("NN", 8)])

    trees, alignments = [], []
    for _ in range(pairs):
        subject, verb, thing = noun_phrase(), word("VVFIN", 6), noun_phrase()
        in_target_order = [subject, verb, thing]
        in_source_order = in_target_order
        if choose.random() < 0.5:
            that = Tree("KOUS", word="that")
            in_target_order = [that, subject, verb, thing]
            in_source_order = [that, subject, thing, verb]
        trees.append(Tree("S", in_source_order))
        target = [id(leaf) for leaf in Tree("S", in_target_order).preterminals()]
        leaves = enumerate(trees[-1].preterminals())
        alignments.append(" ".join(f"{at}-{target.index(id(leaf))}" for at, leaf in leaves))

    files = TrainingFiles(folder / "text", folder / "links", folder / "trees")
    write_lines(files.source, (" ".join(tree.words()) for tree in trees))
    write_lines(files.alignment, alignments)
    write_lines(files.trees, map(format_tree, trees))
    return files
