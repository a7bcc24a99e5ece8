from smtflow.systems.steps.kinds import KINDS
from smtflow.systems.steps.kinds.kind import Role

PLUMBING = {name for name, kind in KINDS.items() if Role.PLUMBING in kind.role}
