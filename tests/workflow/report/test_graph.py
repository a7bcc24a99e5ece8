from graphlib import TopologicalSorter
from itertools import combinations

from smtflow.plan.graph import PLUMBING

from smtflow.workflow.plan.graph import needed_jobs, rule_graph, rule_of
from smtflow.workflow.report.dag import draw
from support.workflow import plan, shipped


def demo_graph():
    demo = plan(shipped())
    jobs = needed_jobs(demo.steps, demo.targets[:-1])
    return [rule_of(demo.steps, job) for job in jobs], rule_graph(demo.steps, jobs)


def test_folding_keeps_every_job_and_makes_no_cycle():
    rules, graph = demo_graph()
    assert sum(graph.jobs) == sum(rule not in PLUMBING for rule in rules)
    parents = {
        node: [tail for tail, head in graph.edges if head == node]
        for node in range(len(graph.rules))
    }
    order = [graph.rules[node] for node in TopologicalSorter(parents).static_order()]
    assert (order[0], order[-1]) == ("demo_corpus", "tabulate")
    # The pre-ordered text is aligned again.
    assert "align_direction" in order[order.index("train_preorder") :]


def test_edges_point_down_and_no_boxes_overlap():
    _, graph = demo_graph()
    nodes = draw(graph).nodes
    assert all(nodes[tail].y < nodes[head].y for tail, head in graph.edges)
    for one, other in combinations(nodes, 2):
        assert one.y != other.y or abs(one.x - other.x) > (one.width + other.width) / 2
