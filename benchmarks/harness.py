"""What every benchmark is written with. A benchmark is a module here whose ``run()`` returns measurements."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

TURNS = 31


@dataclass(frozen=True)
class Measurement:
    """One figure against its target. ``method`` holds the raw times and says how they were taken."""

    claim: str
    value: float
    method: str
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "×"

    @property
    def holds(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def measure(name: str) -> list[Measurement]:
    """Run the benchmark module of this name."""
    return list(import_module(f"benchmarks.{name}").run())


def mean_time(work: Callable[[], object], repeats: int) -> float:
    """Of several runs in a row, in seconds."""
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def in_turns(*timers: Callable[[], float]) -> NDArray[np.float64]:
    """The seconds that each gives, by timer and turn. The median of their ratios withstands a machine's drift in speed.

    The timers should take about equally long. The best of several would favour a short one, which fits a quiet spell.
    """
    return np.array([[timer() for timer in timers] for _ in range(TURNS + 1)])[1:].T


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs in seconds, after one that warms the caches."""
    work()
    return min(mean_time(work, 1) for _ in range(repeats))
