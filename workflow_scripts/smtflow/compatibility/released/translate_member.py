from smtflow.base.config.engines import Engines
from smtflow.base.config.model import Member
from smtflow.base.config.parser import ParserCommandSettings
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.runtime import member as loaded
from smtflow.systems.components.interface import Opening


class MemberSystem(loaded.MemberSystem):
    def __init__(
        self,
        folder: ModelFolder,
        member: Member,
        parser: ParserCommandSettings | None,
        engines: Engines | None = None,
        scorers: Opening | None = None,
    ) -> None:
        commands = scorers.scorer_commands if scorers else ()
        super().__init__(member, Opening(folder, parser, engines or Engines(), commands))
