import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter

import smtflow
from support.workflow import ROOT

PACKAGE = ROOT / "workflow_scripts/smtflow"


def test_no_two_folders_of_the_core_include_each_other():
    includes = defaultdict(set)
    for file in (ROOT / "workflow_scripts/native").glob("*/*.[ch]pp"):
        folders = set(re.findall(r'#include "(\w+)/', file.read_text()))
        includes[file.parent.name] |= folders - {file.parent.name}
    order = list(TopologicalSorter(includes).static_order())
    assert order.index("support") < order.index("phrase") < order.index("features")


def test_the_manual_lists_exactly_the_exported_names():
    page = (ROOT / "docs/python-api.md").read_text()
    assert set(re.findall(r"^\| `smtflow\.(\w+)", page, re.MULTILINE)) == set(smtflow.__all__)
    assert all(getattr(smtflow, name) for name in smtflow.__all__)


def test_the_stubs_are_those_of_the_compiled_core(tmp_path):
    stubgen = [sys.executable, "-m", "nanobind.stubgen", "-q", "-r", "-m", "smtflow._native"]
    subprocess.run([*stubgen, "-O", tmp_path], check=True)
    made, kept = (
        {file.name: file.read_text() for file in folder.glob("_native/*.pyi")}
        for folder in (tmp_path, PACKAGE)
    )
    assert "lm.pyi" in made and made == kept, "Run `make generate`."
