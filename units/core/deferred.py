"""Work that a unit has put off."""

from collections.abc import Callable, Iterable
from contextvars import copy_context
from typing import Any, Generic, TypeVar

Answer = TypeVar("Answer")


class Deferred(Generic[Answer]):
    """Calling it gives the work's answer. It is done once, after the ``earlier`` work, under the settings of now."""

    def __init__(self, work: Callable[[], Answer], earlier: Iterable["Deferred[Any]"]) -> None:
        self._work: Callable[[], Answer] | None = work
        self._earlier, self._context = tuple(earlier), copy_context()

    def finish(self) -> None:
        work, self._work = self._work, None
        if work is not None:
            for before in self._earlier:
                before.finish()
            self._answer: Answer = self._context.run(work)

    def __call__(self) -> Answer:
        self.finish()
        return self._answer
