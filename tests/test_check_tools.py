import os
import subprocess
import sys

from support.workflow import ROOT


def test_each_missing_tool_is_named():
    def check(**tools):
        script = ROOT / "workflow_scripts" / "check_tools.sh"
        done = subprocess.run(
            ["sh", script], env=os.environ | tools, capture_output=True, text=True
        )
        assert done.returncode == 1
        return done.stderr

    messages = check(PYTHON="no-such-python", CXX="no-such-compiler")
    assert "'no-such-python' is not Python 3.11" in messages
    assert "'no-such-compiler' is not a C++20 compiler" in messages
    assert "Python 3.11" not in check(PYTHON=sys.executable, CXX="no-such-compiler")
