# The C++ core: one submodule for each folder of native/. Stages wrap it in typed functions.
from typing import Any

def __getattr__(name: str) -> Any: ...
