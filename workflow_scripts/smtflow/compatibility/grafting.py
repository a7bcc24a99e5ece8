"""Giving a class of today the methods that it had in a release."""

from collections.abc import Callable


def graft(target: type) -> Callable[[type], type]:
    """Decorates a class whose methods and properties `target` is to have."""

    def copy(methods: type) -> type:
        for name, value in vars(methods).items():
            if not name.startswith("__"):
                setattr(target, name, value)
        return methods

    return copy
