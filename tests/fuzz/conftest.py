import importlib.util
import json
import os
import sys

import pytest

from support.stored import unpack

# `make fuzz-sanitized` names another build of the core, which takes the installed one's place.
if module := os.environ.get("SMTFLOW_FUZZ_MODULE"):
    assert "smtflow._native" not in sys.modules, "run only tests/fuzz with another build"
    spec = importlib.util.spec_from_file_location("smtflow._native", module)
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


class Stored:
    """The released model folder, which has every kind of model, and input that suits it."""

    def __init__(self, folder, archive):
        from smtflow.language.tokens.tokenise import lowercase, tokenise
        from smtflow.stages.parser.parse import Parser

        recorded = unpack(folder, archive)
        self.folder = folder / "model"
        self.manifest = json.loads((self.folder / "model.json").read_text())
        self.raw = sorted(recorded["source"], key=len)[3:6]
        self.source = [lowercase(tokenise(line, "de")) for line in self.raw]
        self.target = [lowercase(tokenise(line, "en")) for line in recorded["combination"][:8]]
        if archive == "version-2.tar.xz":  # It has no parser.
            return
        parses = list(Parser(self.file("f2s_rnnlm", "parser")).stream(self.source, forests=True))
        self.trees, self.forests = map(list, zip(*parses, strict=True))

    def member(self, name):
        return next(member for member in self.manifest["members"] if member["name"] == name)

    def file(self, member, key):
        name = self.member(member)[key]
        return self.folder / (name[0] if isinstance(name, list) else name)


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    return Stored(tmp_path_factory.mktemp("stored"), "version-1.tar.xz")


@pytest.fixture(scope="session")
def packed(tmp_path_factory):
    return Stored(tmp_path_factory.mktemp("packed"), "packed.tar.xz")


@pytest.fixture(scope="session")
def best(tmp_path_factory):
    return Stored(tmp_path_factory.mktemp("best"), "version-2.tar.xz")
