"""Monte Carlo over a physical plant on a daily year, against single runs of the same study."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Measurement, best_time
from plant import load_study
from plant.uncertainty import monte_carlo

DRAWS = 10_000
RESULTS = ["economics.lcoh", "economics.npv"]
INPUTS = {
    "stack.temperature": {"low": "60 degC", "high": "70 degC"},
    "compressor.isentropic_efficiency": {"plus_minus": 0.08},
    "operation.wear.rate": {"spread": 0.75},
    "supply.scale": {"spread": 0.3},
    "costs.electrolyser.factor": {"spread": 0.3},
    "economics.electricity_price": {"spread": 0.3},
    "economics.discount_rate": {"spread": 0.25},
}


def _write_daily_year(path: Path) -> None:
    """A made-up monsoon, peaking at about 700 MW."""
    days = np.arange(365)
    season = np.maximum(700 * np.cos(2 * np.pi * (days - 240) / 365), 0)
    power = season * np.random.default_rng(0).uniform(0.7, 1.1, days.size)
    pd.DataFrame({"date": pd.date_range("2023-01-01", periods=days.size), "power [MW]": power}).to_csv(
        path, index=False
    )


def run() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        _write_daily_year(path := Path(folder) / "daily.csv")
        study = load_study("nepal").with_inputs({"supply.file": path})
        single = best_time(lambda: study.evaluate(results=RESULTS))
        start = time.perf_counter()
        sample = monte_carlo(study, INPUTS, RESULTS, draws=DRAWS)
        sampled = time.perf_counter() - start
    if not np.isfinite(sample.outcome[RESULTS[0]]).all():
        raise RuntimeError("Some draws have no result, so the time means nothing.")
    method = (
        f"`nepal` (50 stacks, 20 years with wear) on a made-up daily year, in one process: {sampled:.1f} s for the "
        f"draws and {single * 1e3:.0f} ms for one warm evaluation without analyses. Of the {len(INPUTS)} inputs, two "
        "are the flowsheet's, so that every draw solves it over its loads and then steps through its own 20 years."
    )
    return [Measurement(f"{DRAWS:,} Monte Carlo draws, in single runs", sampled / single, method, at_most=300)]
