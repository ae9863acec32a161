"""Checks and results that a unit puts off until they are read."""

import gc
import pickle
import weakref

import numpy as np
import pytest

from units.core import Output, Ratio, Solved, SolveError, Unit
from units.core.solved import one_result
from units.thermo import exact_properties
from units.thermo.tables import is_exact

CALLS = []


class Lazy(Unit):
    size: Ratio = 1
    outputs = {"now": Output("1"), "later": Output("1")}

    def solve(self):
        self.warn(True, "at once")
        return Solved({"now": self.size, "later": self.defer(self._later)}, flow=np.ones(3))

    def _later(self):
        CALLS.append(is_exact())
        self.require(self.size < 5, "too large")
        self.cite("a source")
        self.defer(lambda: self.warn(True, "later still"))
        return 1 / self.size


@pytest.fixture(autouse=True)
def no_calls():
    CALLS.clear()


def test_work_is_done_once_and_only_when_it_is_read():
    solved = Lazy(size=2).evaluate({})
    assert (one_result(solved, "now"), CALLS) == (2, [])
    assert one_result(solved, "later") == 0.5
    assert [finding.message for finding in solved.findings] == ["at once", "later still"]
    assert (solved.sources, len(CALLS)) == (["a source"], 1)


def test_reading_a_later_result_keeps_the_order_of_the_findings():
    class Two(Unit):
        outputs = {"late": Output("1")}

        def solve(self):
            self.defer(lambda: self.warn(True, "first"))
            return Solved({"late": self.defer(lambda: self.warn(True, "second") or 1.0)})

    solved = Two().evaluate({})
    assert solved.results == {"late": 1}
    assert [finding.message for finding in solved.findings] == ["first", "second"]


def test_a_subclass_goes_on_from_its_parent_s_finished_work():
    class Extended(Lazy):
        def solve(self):
            solved = super().solve()
            self.require(False, "my own check")
            solved.results = {"now": np.asarray(7.0)}
            return solved

    assert one_result(Extended().evaluate({}), "now") == 7
    with pytest.raises(SolveError, match="too large"):
        Extended(size=6).run()


def test_a_deferred_requirement_fails_a_run():
    with pytest.raises(SolveError, match="too large"):
        Lazy(size=6).run()


@pytest.mark.filterwarnings("error")
def test_work_keeps_the_settings_of_its_solve():
    with exact_properties():
        solved = Lazy(size=0).evaluate({})
    assert (solved.results["later"], CALLS) == (np.inf, [True])


def test_an_answer_is_finished_before_it_is_pickled():
    solved = pickle.loads(pickle.dumps(Lazy(size=8).evaluate({})))
    assert solved.results["later"] == 0.125
    assert "too large" in [finding.message for finding in solved.findings]


def test_an_unread_answer_is_freed_without_the_garbage_collector():
    unit = Lazy(size=np.ones(3))
    size = weakref.ref(unit.size)
    gc.disable()
    try:
        unit.evaluate({})
        del unit
        assert size() is None
    finally:
        gc.enable()
