"""Follows a page of the manual, whose `sh` blocks are commands and `text` blocks output."""

import os
import re
import subprocess
import sys
from pathlib import Path

from support.workflow import ROOT


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


class Shell:
    """Runs each block in bash, in the folder and with the variables that the last one left."""

    def __init__(self, folder):
        self.folder, self._state = folder, folder / ".shell"
        programs = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        self.variables = os.environ | {"PATH": programs}

    def __call__(self, block):
        script = f"set -aeo pipefail\n{block}\nenv -0 > '{self._state}'"
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(["bash", "-c", script], cwd=self.folder, env=self.variables, **output)
        print(block, done.stdout)
        assert done.returncode == 0
        entries = self._state.read_text().split("\0")[:-1]
        self.variables = dict(each.split("=", 1) for each in entries)
        self.folder = Path(self.variables["PWD"])
        return done.stdout
