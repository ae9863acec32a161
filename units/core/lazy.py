"""Importing a module of kernels, and numba with it, only when one is called."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from types import ModuleType


def on_first_use(name: str) -> Callable[[], ModuleType]:
    """A function that gives the module. An import statement in a hot function would cost as much as its kernel."""
    return cache(partial(import_module, name))
