"""The forest-to-string decoder, whose rules are those of the tree-to-string one."""

from smtflow.systems.components.decoders.t2s import TreeToString
from smtflow.systems.steps.kinds.decoding import DecodingCost
from smtflow.systems.steps.kinds.loads import FORESTS


class ForestToString(TreeToString):
    reads = "forests"
    cost = DecodingCost(40, 0.1, 2.9, 1, input_size=FORESTS)


COMPONENT = ForestToString
