"""Running a user's program that answers each line with one line."""

import subprocess
from collections.abc import Sequence

from smtflow.base.errors import ProgramError


def run_filter(command: Sequence[str], lines: Sequence[str], remedy: str) -> list[str]:
    try:
        text = "".join(f"{line}\n" for line in lines)
        done = subprocess.run(command, input=text.encode(), capture_output=True)
    except OSError as error:
        raise ProgramError(f"cannot be started ({error.strerror})", remedy, command[0]) from None
    if done.returncode != 0:
        message = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ProgramError(f"failed with status {done.returncode}: {message}", remedy, command[0])
    try:
        answers = [line.decode() for line in done.stdout.splitlines()]
    except UnicodeDecodeError:
        raise ProgramError("printed text that is not UTF-8", remedy, command[0]) from None
    if len(answers) != len(lines):
        raise ProgramError(f"printed {len(answers)} lines for {len(lines)}", remedy, command[0])
    return answers
