"""Treebanks in TIGER-XML."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from smtflow.base.errors import InputError
from smtflow.base.formats.heads import find_head
from smtflow.base.formats.trees import Tree
from smtflow.stages.treebank.crossing import make_continuous
from smtflow.stages.treebank.sentence import Sentence

_REMEDY = "Export the treebank again as TIGER-XML, or set its `format`."
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")
_VALUE_WITH_BRACKET = re.compile(r'\b(?:word|lemma)="[^"<\n]*<[^"\n]*"')
_VIRTUAL_ROOT = "VROOT"
_HEAD_EDGES = ("HD", "CJ")


def read_tiger(text: str, path: Path) -> Iterator[Sentence]:
    if "<!ENTITY" in text:
        raise InputError("declares XML entities", "Remove the declarations.", path)
    text = _BARE_AMPERSAND.sub("&amp;", text)
    text = _VALUE_WITH_BRACKET.sub(lambda value: value[0].replace("<", "&lt;"), text)
    source = io.BytesIO(text.encode())
    try:
        for _, graph in etree.iterparse(
            source, tag="{*}graph", encoding="utf-8", resolve_entities=False, no_network=True
        ):
            try:
                tree = _convert(graph)
            except ValueError as fault:
                raise InputError(
                    f"has a faulty sentence ({fault})", _REMEDY, path, graph.sourceline
                ) from None
            graph.clear()
            if tree.children:
                yield Sentence(tree, set())
    except etree.XMLSyntaxError as error:
        raise InputError(f"is not XML ({error.msg})", _REMEDY, path, error.lineno) from None


def _attribute(element: Any, name: str) -> str:
    if not (value := element.get(name, "").strip()):
        raise ValueError(f"a <{etree.QName(element).localname}> lacks `{name}`")
    return value


def _label(element: Any, name: str) -> str:
    return "_".join(_attribute(element, name).split())


def _convert(graph: Any) -> Tree:
    """Secondary edges are ignored."""
    terminals = list(graph.iter("{*}t"))
    phrases = [nt for nt in graph.iter("{*}nt") if _label(nt, "cat") != _VIRTUAL_ROOT]
    leaves = [Tree(_label(t, "pos"), word=_attribute(t, "word")) for t in terminals]
    trees = [*leaves, *(Tree(_label(nt, "cat")) for nt in phrases)]
    nodes = {_attribute(e, "id"): tree for e, tree in zip(terminals + phrases, trees, strict=True)}
    if len(nodes) < len(trees):
        raise ValueError("two nodes share an id")
    unattached = dict(nodes)
    order = {id(leaf): position for position, leaf in enumerate(leaves)}
    for element, node in zip(phrases, trees[len(leaves) :], strict=True):
        edges = []
        for edge in element.iter("{*}edge"):
            if (name := _attribute(edge, "idref")) not in unattached:
                raise ValueError(f"the node {name!r} is missing or has two parents")
            edges.append((unattached.pop(name), edge.get("label")))
        if not edges:
            raise ValueError(f"a phrase {node.label} has no edge")
        edges.sort(key=lambda edge: order.get(id(edge[0]), len(order)))
        node.children = [child for child, _ in edges]
        marked = [index for index, (_, function) in enumerate(edges) if function in _HEAD_EDGES]
        node.head = marked[0] if marked else find_head(node.label, node.children)
    if sum(len(top.postorder()) for top in unattached.values()) < len(trees):
        raise ValueError("its edges form a cycle")
    tops = [top for top in unattached.values() if top.children or not top.label.startswith("$")]
    return make_continuous(tops, leaves, bare_words=True)
