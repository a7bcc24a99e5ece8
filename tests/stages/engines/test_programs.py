"""Running programs, shown with ordinary shell scripts."""

import pytest

from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.stages.engines.programs import Programs


def installed(tmp_path, body):
    folder = tmp_path / "Jörg's a=b tools"
    (folder / "bin").mkdir(parents=True)
    script = folder / "bin" / "tool"
    script.write_text(f"#!/bin/sh\n{body}\n")
    script.chmod(0o755)
    return Programs("moses", Installation(folder=str(folder)))


def test_arguments_and_input_reach_the_program_as_text(tmp_path):
    programs = installed(tmp_path, 'printf "%s\\n" "$1" "$LC_ALL"; cat')
    (tmp_path / "in").write_text("line\n")
    odd = "$(echo no); 'a b' *"
    programs.run("tool", [odd], folder=tmp_path, stdin=tmp_path / "in", stdout=tmp_path / "out")
    assert (tmp_path / "out").read_text().splitlines() == [odd, "C", "line"]


@pytest.mark.parametrize(("end", "problem"), [("exit 3", "status 3"), ("kill $$", "by a signal")])
def test_a_failure_shows_the_last_messages(tmp_path, end, problem):
    programs = installed(tmp_path, f"seq 100 >&2; {end}")
    with pytest.raises(InputError, match=problem) as caught:
        programs.run("tool", [], folder=tmp_path)
    assert str(caught.value).split()[-13:] == ["messages:", *map(str, range(89, 101))]


def test_all_missing_programs_are_named_at_once(tmp_path):
    with pytest.raises(InputError, match=r"has no program one, two\. .*`engines.moses`"):
        installed(tmp_path, "").require(["one", "tool", "two"])


def test_a_missing_folder_or_runtime_is_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="nowhere: is not a folder"):
        Programs("mgiza", Installation(folder=str(tmp_path / "nowhere"))).require(["mgiza"])
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apptainer: is not on the PATH"):
        Programs("mgiza", Installation(image="mgiza.sif")).require(["mgiza"])
