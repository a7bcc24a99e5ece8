"""The jobs that an experiment's results need, and their graph folded by rule."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from pathlib import Path

from smtflow.systems.steps.kinds.kind import Role
from smtflow.systems.steps.steps import Steps
from smtflow.workflow.indexes.report import RuleGraph

Jobs = Mapping[Path, list[Path]]
"""Maps each job's output to the outputs of the jobs that it waits for."""


def needed_jobs(steps: Steps, targets: Iterable[Path]) -> Jobs:
    jobs: dict[Path, list[Path]] = {}
    waiting = list(targets)
    while waiting:
        if (job := waiting.pop()) not in jobs:
            inputs = (steps.first_outputs.get(path, path) for path in steps.by_output[job].inputs)
            jobs[job] = [path for path in inputs if path in steps.by_output]
            waiting += jobs[job]
    return jobs


def rule_of(steps: Steps, job: Path) -> str:
    return steps.by_output[job].kind


def rule_graph(steps: Steps, jobs: Jobs) -> RuleGraph:
    """Jobs at one depth cannot depend on each other, so folding them keeps the graph acyclic."""
    parents = _without_plumbing(steps, jobs)
    depth: dict[Path, int] = {}
    groups = defaultdict(list)
    for job, before in parents.items():
        depth[job] = 1 + max((depth[parent] for parent in before), default=0)
        groups[depth[job], rule_of(steps, job)].append(job)
    keys = sorted(groups)
    node = {job: index for index, key in enumerate(keys) for job in groups[key]}
    edges = {(node[parent], node[job]) for job in parents for parent in parents[job]}
    sizes = {index: len(groups[key]) for index, key in enumerate(keys)}
    for later in range(len(keys)):
        ancestors = _ancestors(edges, sizes)
        for earlier in [other for other in sizes if other < later]:
            related = earlier in ancestors[later] or later in ancestors[earlier]
            if keys[earlier][1] == keys[later][1] and not related:
                sizes[earlier] += sizes.pop(later)
                moved = {later: earlier}
                edges = {(moved.get(tail, tail), moved.get(head, head)) for tail, head in edges}
                break
    number = {old: new for new, old in enumerate(sizes)}
    return RuleGraph(
        rules=[keys[old][1] for old in sizes],
        jobs=list(sizes.values()),
        edges=sorted((number[tail], number[head]) for tail, head in _reduced(edges, sizes)),
    )


def _without_plumbing(steps: Steps, jobs: Jobs) -> dict[Path, set[Path]]:
    """Returns the jobs in an order in which they can run."""
    stands_for: dict[Path, set[Path]] = {}
    parents = {}
    for job in TopologicalSorter(jobs).static_order():
        before = {source for parent in jobs[job] for source in stands_for[parent]}
        if steps.has_role(job, Role.PLUMBING):
            stands_for[job] = before
        else:
            stands_for[job], parents[job] = {job}, before
    return parents


def _ancestors(edges: set[tuple[int, int]], nodes: Iterable[int]) -> dict[int, set[int]]:
    parents: dict[int, set[int]] = {node: set() for node in nodes}
    for tail, head in edges:
        parents[head].add(tail)
    found: dict[int, set[int]] = {}
    for node in TopologicalSorter(parents).static_order():
        found[node] = parents[node].union(*(found[parent] for parent in parents[node]))
    return found


def _reduced(edges: set[tuple[int, int]], nodes: Iterable[int]) -> set[tuple[int, int]]:
    """Short of the edges that a longer path implies."""
    ancestors = _ancestors(edges, nodes)
    implied = {(early, head) for tail, head in edges for early in ancestors[tail]}
    return edges - implied
