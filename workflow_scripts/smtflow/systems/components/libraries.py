"""What an experiment needs of the optional libraries, checked before its first job."""

from smtflow.base.codes import base_language, languages_of
from smtflow.stages.align.optional import require_thot
from smtflow.stages.evaluate.mecab import lacks_mecab
from smtflow.systems.config.experiment import Experiment


def check_libraries(config: Experiment) -> None:
    for system in config.systems.values():
        if system.alignment.engine == "builtin":
            require_thot(system.alignment.model)
    for direction in config.directions:
        lacks_mecab(base_language(languages_of(direction)[1]))
