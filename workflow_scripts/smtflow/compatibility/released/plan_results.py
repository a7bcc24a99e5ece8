from smtflow.systems.components.planned import PlannedSystem

Run = PlannedSystem
