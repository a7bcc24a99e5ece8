from smtflow.workflow.project.gathering import COMPRESSIONS as COMPRESSIONS
