"""Keeps every released import path working. Nothing else in smtflow imports this package.

`smtflow/__init__.py` asks `find_spec` about each module of smtflow that does not exist. An old path
gives the very module that it moved to, which `paths` names. Where that module has lost or changed
a name, the old path gives its adapter in `released/`, which takes all other names from the module.
"""

import json
import sys
from functools import cache, partial
from importlib import import_module, util
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from smtflow.compatibility.paths import home_of

_HERE = Path(__file__).parent


class _OldModule(Loader):
    def __init__(self, old: str, home: str) -> None:
        self._old, self._home = old, home

    def exec_module(self, module: ModuleType) -> None:
        """A package stays an empty module, so that its own modules come this way too."""
        name, home = module.__name__, import_module(self._home)
        own, adapter = self._old.replace(".", "_"), None
        if (_HERE / "released" / f"{own}.py").exists():
            adapter = import_module(f"{__name__}.released.{own}")
        if not hasattr(module, "__path__"):
            module = adapter or home
        vars(module)["__getattr__"] = partial(_attribute, self._old, module, home)
        if module is not home:
            names = {*vars(home), *vars(module)}
            vars(module)["__all__"] = sorted(each for each in names if not each.startswith("_"))
        sys.modules[name] = module


def _attribute(old: str, module: ModuleType, home: ModuleType, name: str) -> Any:
    if not name.startswith("__"):
        if hasattr(home, "__path__") and find_spec(f"smtflow.{old}.{name}"):
            return import_module(f"smtflow.{old}.{name}")
        for origin, names in _imported_names().get(old, {}).items():
            if name in names.split() and (source := import_module(origin)) is not module:
                return getattr(source, name)
        if name in vars(home):
            return vars(home)[name]
    raise AttributeError(f"module 'smtflow.{old}' has no attribute {name!r}")


@cache
def _imported_names() -> dict[str, dict[str, str]]:
    """What each released module imported from the others, and so offered too."""
    return json.loads((_HERE / "imported_names.json").read_text())


def find_spec(name: str) -> ModuleSpec | None:
    old = name.removeprefix("smtflow.")
    if (home := home_of(old)) is None:
        return None
    place = _HERE.parent.joinpath(*home.split("."))
    if not (place.is_dir() or place.with_suffix(".py").exists()):
        return None
    return util.spec_from_loader(
        name, _OldModule(old, f"smtflow.{home}"), is_package=place.is_dir()
    )
