from smtflow.systems.config import rescoring

RescoringSettings, ScorerSettings = rescoring.RescoringSettings, rescoring.ScorerSettings
