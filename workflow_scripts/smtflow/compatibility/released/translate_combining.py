from smtflow.base.formats.model_folder import ModelFolder
from smtflow.systems.components.combiners import confusion, gmbr
from smtflow.systems.components.interface import Opening


class Choosing(gmbr.Loaded):
    def __init__(self, folder: ModelFolder, name: str) -> None:
        super().__init__(name, Opening(folder))


class Recombining(confusion.Loaded):
    def __init__(self, folder: ModelFolder, name: str, scorers: Opening) -> None:
        super().__init__(name, scorers)
