"""The optional packages that pretrained networks need."""

from importlib.util import find_spec

from smtflow.base.errors import InputError

TO_TRANSLATE = ("ctranslate2", "transformers")
TO_BUILD = (*TO_TRANSLATE, "huggingface_hub", "safetensors", "torch")


def require_extra(origin: object, packages: tuple[str, ...] = TO_BUILD) -> None:
    if missing := [name for name in packages if find_spec(name) is None]:
        problem = f"needs the extra smtflow[neural], and {missing[0]} is not installed"
        remedy = "In smtflow's folder, run `make neural` or `pip install '.[neural]'`."
        raise InputError(problem, remedy, str(origin))
