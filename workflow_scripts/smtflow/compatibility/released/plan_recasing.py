from smtflow.systems.components import recaser as component

recaser = component.plan
