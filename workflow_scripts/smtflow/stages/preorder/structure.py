"""Keeping a sentence's zones, walls and ordered words as they must be, while it is reordered."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import CLOSE, OPEN, ORDERED, WALL, ZONE, roles_of
from smtflow.stages.preorder.order import Permutation


def keeping_structure(line: str, order: Permutation) -> Permutation:
    """Returns the nearest order that obeys the roles of the line's words.

    Each zone moves as one block, to where most of its words were to go.
    """
    if "⫶" not in line:
        return order
    roles = list(map(roles_of, split_tokens(line)))
    place = {old: new for new, old in enumerate(order)}
    zones = _zones(roles)

    def arranged(start: int, end: int, inner: Sequence[range]) -> list[int]:
        blocks: list[list[int]] = []
        while start < end:
            zone = next((zone for zone in inner if zone.start == start), None)
            if zone is None:
                blocks.append([start])
            else:
                frame = OPEN in roles[start] and CLOSE in roles[zone[-1]]
                first, last = zone.start + frame, zone.stop - frame
                nested = [z for z in inner if z is not zone and first <= z.start and z.stop <= last]
                blocks.append([start] * frame + arranged(first, last, nested) + [last] * frame)
            start += len(blocks[-1])
        return [word for block in _sorted(blocks, roles, place) for word in block]

    return arranged(0, len(roles), zones)


def _zones(roles: list[list[str]]) -> list[range]:
    """Sorts the outer zones first, and leaves out a zone that crosses an earlier one."""
    zones, openings, named = [], [], defaultdict(list)
    for at, own in enumerate(roles):
        if OPEN in own:
            openings.append(at)
        elif CLOSE in own and openings:
            zones.append(range(openings.pop(), at + 1))
        for name in (name for name in own if name.startswith(ZONE)):
            named[name].append(at)
    frames = list(zones)
    for words in named.values():
        new = range(words[0], words[-1] + 1)
        crosses = (
            a.start < b.start < a.stop < b.stop for z in zones for a, b in ((z, new), (new, z))
        )
        if not any(crosses) and all((z.start in new) == (z[-1] in new) for z in frames):
            zones.append(new)
    return sorted(set(zones), key=lambda zone: (zone.start, -zone.stop))


def _sorted(
    blocks: list[list[int]], roles: list[list[str]], place: dict[int, int]
) -> list[list[int]]:
    def has(block: list[int], role: str) -> bool:
        return any(role in roles[word] for word in block)

    parts: list[list[list[int]]] = [[]]
    for block in blocks:
        if has(block, WALL):
            parts += [[block], []]
        else:
            parts[-1].append(block)
    result = []
    for part in parts:
        ordered = iter([block for block in part if has(block, ORDERED)])
        moved = sorted(part, key=lambda block: median(place[word] for word in block))
        result += [next(ordered) if has(block, ORDERED) else block for block in moved]
    return result
