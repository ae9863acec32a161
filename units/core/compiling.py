"""Compiling kernels with numba. Import this only from modules that are themselves imported on first use."""

import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, overload, register_jitable

from units.core.arrays import as_array

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _checksum(folder: Path) -> int:
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py"))))


@cache
def _announce() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print("h2plant is compiling its kernels for this machine, which can take a minute once.", file=sys.stderr)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Tells someone who waits at a terminal why. Loading a kernel from the cache is no such event."""

    def on_start(self, started: Any) -> None:
        if getattr(started.data["dispatcher"].py_func, "is_kernel", False):
            _announce()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def compiled(function: Function, **options: Any) -> Function:
    """Compiled on first use, and kept on disk where a folder can be written.

    numba's cache watches only a function's own file. Its name in the cache therefore carries a checksum of the whole
    folder, and of the folders of the kernels that its module imports, so that kernels may call each other across files.
    """
    imported = (kernel.py_func for kernel in function.__globals__.values() if is_jitted(kernel))
    folders = {Path(code.__code__.co_filename).parent for code in (function, *imported)}
    function.__qualname__ += f"_{sum(map(_checksum, folders)):08x}"
    vars(function)["is_kernel"] = True
    try:
        return cast(Function, numba.njit(function, cache=True, error_model="numpy", **options))
    except RuntimeError:  # no folder can take the cache
        return cast(Function, numba.njit(function, error_model="numpy", **options))


def in_place(function: Function) -> Function:
    """Compiled without numba's runtime, for kernels that make no arrays.

    Counting references to the arrays that such kernels hand each other would take longer than their arithmetic, as
    would the calls themselves if they were not inlined.
    """
    return compiled(function, _nrt=False, forceinline=True)


def allow_in_kernels(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions of arrays on single numbers, so that a formula is written once."""
    for function in functions:
        _allow(function)


_allow = cache(register_jitable(error_model="numpy"))


def _as_number(values: Any) -> Any:
    def unchanged(values: Any) -> Any:
        return values

    return unchanged


overload(as_array)(_as_number)
