from smtflow.language.protect.lines import Kept
from smtflow.language.protect.restore import restored


def restore(text: str, kept: list[Kept]) -> str:
    return restored(text, kept).text
