"""YAML without its traps, and the line of each setting in it.

Only `true` and `false` are booleans here, so `no` can be Norwegian; a setting that is a switch
still takes `yes`, `no`, `on` and `off`. Dates and all keys stay text. A key may not be repeated.
"""

import re
from collections import deque
from collections.abc import Hashable, Sequence
from typing import Any

import yaml

from smtflow.base.errors import InputError

_MERGE = "tag:yaml.org,2002:merge"
_SYNTAX_REMEDY = (
    "Check the brackets, indent with spaces, put a space after each colon, and put text that "
    "holds : # or \\ in single quotes."
)


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                key.tag = self.DEFAULT_SCALAR_TAG
        return super().construct_mapping(node, deep)

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                if key.value in lines:
                    problem = f"repeats the key {key.value!r} of line {lines[key.value]}"
                    raise InputError(problem, "Join the two, or remove one.", line=_line(key))
                lines[key.value] = _line(key)
        return node

    def _boolean(self, node: yaml.ScalarNode) -> bool | str:
        text = str(node.value)
        return text.lower() == "true" if text.lower() in ("true", "false") else text


_Loader.add_constructor("tag:yaml.org,2002:bool", _Loader._boolean)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


class Document:
    def __init__(self, text: str, origin: str) -> None:
        self.origin = origin
        try:
            loader = _Loader(text)
            self._root = loader.get_single_node()
            self.values: Any = self._root and loader.construct_document(self._root)
        except InputError as error:
            raise InputError(error.problem, error.remedy, origin, error.line) from None
        except yaml.MarkedYAMLError as error:
            raise _syntax_error(error, origin) from None
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            problem = f"is not valid YAML ({str(error).splitlines()[0]})"
            raise InputError(problem, _SYNTAX_REMEDY, origin) from None

    def find(self, keys: Sequence[str | int], name: str | None) -> tuple[int, int | None]:
        """How many of `keys`, and then of `name` below them, are here; and the last one's line."""
        node, depth, line = self._root, 0, None
        for key in keys:
            found = [pair for pair in _children(node) if pair[0] == str(key)]
            if not found:
                break
            _, line, node = found[-1]
            depth += 1
        if name is not None and depth == len(keys) and (named := _line_of_name(node, name)):
            return depth + 1, named
        return depth, line


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


def _children(node: yaml.Node | None) -> list[tuple[str, int, yaml.Node]]:
    """Each child's key or index, line and value."""
    if isinstance(node, yaml.MappingNode):
        return [(str(key.value), _line(key), value) for key, value in node.value]
    if isinstance(node, yaml.SequenceNode):
        return [(str(index), _line(item), item) for index, item in enumerate(node.value)]
    return []


def _line_of_name(root: yaml.Node | None, name: str) -> int | None:
    """Finds the line of the least deep key or value that is `name`."""
    waiting, seen = deque([root]), set()
    while waiting:
        for key, line, child in _children(waiting.popleft()):
            if name in (key, child.value):
                return line
            if id(child) not in seen:  # An alias can lead in a circle.
                seen.add(id(child))
                waiting.append(child)
    return None


def _syntax_error(error: yaml.MarkedYAMLError, origin: str) -> InputError:
    """An unclosed quote or bracket is noticed only further down, so name where it opened."""
    unclosed = re.search("flow|quoted|simple key", error.context or "")
    mark = error.context_mark if unclosed and error.context_mark else error.problem_mark
    problem = f"is not valid YAML ({error.problem})"
    return InputError(problem, _SYNTAX_REMEDY, origin, mark.line + 1 if mark else None)
