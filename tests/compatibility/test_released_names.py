"""released_names.json has each public name of the released mains, and each function's parameters.

A parameter with a default ends in `=`, and those after `*` are keywords. Only ever add to it.
"""

import inspect
import json
import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import smtflow.compatibility

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text())
IMPORTED = json.loads(
    Path(smtflow.compatibility.__file__).with_name("imported_names.json").read_text()
)


def is_field(owner, name):
    return any(name in inspect.get_annotations(base) for base in getattr(owner, "__mro__", ()))


def fault_of(module, name, parameters):
    *path, last = name.split(".")
    owner = reduce(lambda found, part: getattr(found, part, None), path, module)
    if not hasattr(owner, last):
        return None if is_field(owner, last) else "is gone"
    if parameters is None:
        return None
    function = getattr(owner, last)
    positional, _, keywords = (part.split() for part in parameters.partition("*"))
    is_unbound = inspect.isfunction(inspect.getattr_static(owner, last)) if path else False
    try:
        signature, own = inspect.signature(function), ["self"] * is_unbound
        names = [each.rstrip("=") for each in positional]
        by_name = {each.rstrip("="): each.rstrip("=") for each in keywords}
        bound = signature.bind(*own, *names, **by_name).arguments
        required = [each for each in positional if "=" not in each]
        signature.bind(*own, *required, **{each: 0 for each in keywords if "=" not in each})
    except TypeError as error:
        return str(error)
    return None if all(bound.get(each) == each for each in names) else f"now takes {signature}"


@pytest.mark.parametrize("old", RELEASED)
def test_every_released_name_imports_and_takes_its_arguments(old):
    module = import_module(f"smtflow.{old}".rstrip("."))
    offered = dict.fromkeys(" ".join(IMPORTED.get(old, {}).values()).split())
    faults = {
        name: fault_of(module, name, given) for name, given in (offered | RELEASED[old]).items()
    }
    assert {name: fault for name, fault in faults.items() if fault} == {}


def test_an_old_path_gives_the_very_module_so_that_patches_and_pickles_hold():
    from smtflow.text import files

    from smtflow.base.io import files as moved
    from smtflow.runtime.translator import Translator

    assert files is moved and smtflow.errors.InputError is smtflow.InputError
    assert pickle.loads(b"csmtflow.translate.translator\nTranslator\n.") is Translator


@pytest.mark.parametrize("name", ["smtflow.nothing", "smtflow.text.nothing", "smtflow.lm.nothing"])
def test_a_module_that_never_was_is_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(name)


def test_todays_code_never_loads_the_old_paths(stored_model):
    program = (
        "import sys, smtflow, smtflow.cli.main, smtflow.workflow.plan.experiment;"
        "smtflow.cli.main.build_app();"
        "smtflow.load(sys.argv[1]).translate(['Der Hund schläft.']);"
        "assert 'smtflow.compatibility' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program, stored_model], check=True)
