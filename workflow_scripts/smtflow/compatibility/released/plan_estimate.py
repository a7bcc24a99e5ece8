from smtflow.systems.steps.kinds import kind

Rate = kind.Rate
