"""Years of operation: against NREL's ``electrolyzer`` package, and against a single year."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import TURNS, Measurement, best_time, in_turns, mean_time
from flowsheets import Flowsheet
from plant import StudyResult, load_study
from plant.operation import operate

HOURS, STACKS, RATING = 8760, 10, 10e6
RUNS = 20
SETTINGS = {
    "operation.capacity": STACKS * RATING,
    "operation.sharing": "efficient",
    "operation.standby": 0.01,
    "operation.warm_start_time": "5 min",
    "operation.cold_start_time": "30 min",
    "operation.ramp_rate": "10 %/min",
    "operation.wear.rate": "4 uV/h",
    "operation.wear.per_start": "20 uV",
}


def wind_like(years: int) -> np.ndarray:
    """Hourly shares of the rating, with calms, gusts and spells of full load. No year is like another."""
    noise = np.random.default_rng(7).normal(size=years * HOURS + 47)
    return np.clip(0.5 + 0.45 * np.convolve(noise, np.ones(48) / np.sqrt(48), "valid"), 0, 1.1)


def ours(plant: Flowsheet | StudyResult, shares: np.ndarray) -> StudyResult:
    """From a flowsheet it solves the plant first. From an earlier result it only runs through the hours."""
    result = operate(plant, shares * STACKS * RATING, SETTINGS, step="1 h")
    assert result["operation.heat"] > 0 < result["operation.voltage_rise"]
    return result


def nrel_seconds(shares: np.ndarray) -> float:
    """To step one stack of `electrolyzer`. It is the PEM stack: in 0.2.1 the alkaline one cannot be built."""
    from electrolyzer.simulation.stack import Stack
    from electrolyzer.tools.validation import fschema_model, validate_with_defaults

    given = {"stack": {"cell_type": "PEM", "temperature": 60, "max_current": 2000, "n_cells": 100}, "dt": 3600}
    options = validate_with_defaults({"general": {}, "electrolyzer": given}, fschema_model)["electrolyzer"]
    stack = Stack.from_dict({**options["stack"], **{key: options[key] for key in ("dt", "degradation", "cell_params")}})
    start, made = time.perf_counter(), 0.0
    for power in np.minimum(shares, 1) * stack.stack_rating:
        if power >= stack.min_power:
            stack.turn_stack_on()
        else:
            stack.turn_stack_off()
        made += stack.run(power)[1]
    assert made > 0 < stack.V_degradation
    return time.perf_counter() - start


def against_nrel(plant: Flowsheet, shares: np.ndarray) -> np.ndarray:
    """Our seconds and theirs, by turn."""
    return in_turns(lambda: mean_time(lambda: ours(plant, shares), RUNS), lambda: nrel_seconds(shares))


def peak_memory() -> float:
    """MiB of a fresh process that runs twenty years."""
    code = (
        "from benchmarks.operation import *; ours(load_study('hydrogen-plant').flowsheet, wind_like(20));"
        "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, cwd=Path(__file__).parents[1])
    return int(done.stdout) / (2**20 if sys.platform == "darwin" else 2**10)


def run() -> list[Measurement]:
    memory = peak_memory()  # first, because a child's figure starts at its parent's size
    sheet, year, life = load_study("hydrogen-plant").flowsheet, wind_like(1), wind_like(20)
    ready = ours(sheet, year)
    one, twenty = best_time(lambda: ours(sheet, year)), best_time(lambda: ours(sheet, life))
    scan, long_scan = best_time(lambda: ours(ready, year), 10), best_time(lambda: ours(ready, life))
    own, rival = against_nrel(sheet, year)
    whole, stepping, (low, ratio, high) = np.median(own), np.median(rival), np.percentile(rival / own, [25, 50, 75])
    twice, rival_again = against_nrel(sheet.with_inputs({"stack.pressure": "30 bar"}), year)
    return [
        Measurement(
            "An hourly year of the whole plant with ten stacks, heat and wear: speed over one stack in NREL's package",
            ratio,
            f"{whole * 1e3:.0f} ms with the plant's steady solves, against {stepping:.2f} s to step its PEM stack, "
            f"already built. Medians of {TURNS} turns, each the mean of {RUNS} of our runs against one of its own; "
            f"the middle half of the ratios is {low:.1f} to {high:.1f}",
            at_least=20,
        ),
        Measurement(
            "The same year with the stacks at 30 bar",
            np.median(rival_again / twice),
            f"{np.median(twice) * 1e3:.0f} ms, timed likewise. Gas purity then puts the minimum load far above the "
            "equipment's, so the loads are chosen anew and solved a second time",
        ),
        Measurement(
            "The same year on a plant that is already solved",
            rival.min() / scan,
            f"{scan * 1e3:.1f} ms for `operate` on an earlier result, against {rival.min():.2f} s",
        ),
        Measurement(
            "Twenty hourly years: time over that of one",
            twenty / one,
            f"{twenty * 1e3:.0f} and {one * 1e3:.0f} ms; if solved, {long_scan * 1e3:.0f} and {scan * 1e3:.1f} ms",
            at_most=25,
        ),
        Measurement(
            "Twenty hourly years: peak memory", memory, "Resident, of a fresh process", at_most=500, unit="MiB"
        ),
    ]
