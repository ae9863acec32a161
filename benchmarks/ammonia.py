"""The ammonia loop: what its part-load curve costs, and how well a year of hours runs on it."""

from functools import partial

import numpy as np

from benchmarks.harness import TURNS, Measurement, best_time, in_turns, mean_time
from flowsheets import load_flowsheet
from units.ammonia import HaberBoschLoop, part_load_curve

POLICIES = ("hold-pressure", "sliding-pressure")
_CHECKED_HOURS = 500


def _curve_costs(policy: str) -> list[Measurement]:
    sheet = load_flowsheet("ammonia-loop").with_inputs({"loop.policy": policy})
    loop, loads = HaberBoschLoop(policy=policy, pore_diffusion=False), np.linspace(0.2, 1.0, 25)
    jobs = (sheet.solve, lambda: part_load_curve(loop), lambda: sheet.solve({"plant.load": loads}))
    turns = in_turns(*(partial(mean_time, job, runs) for job, runs in zip(jobs, (5, 1, 1), strict=True)))
    (single, curve, batch), ratios = np.median(turns, axis=1), np.median(turns / turns[0], axis=1)
    against = (
        f"against {single:.3f} s for ammonia-loop at full load, its cheapest solve. Neither has starting values. "
        f"Medians of {TURNS} turns."
    )
    return [
        Measurement(
            f"A 25-point ammonia part-load curve, in single cold solves ({policy})",
            ratios[1],
            f"{curve:.3f} s for `part_load_curve` from 20 to 100 %, which converges each point to 1e-4, {against}",
            at_most=5,
        ),
        Measurement(
            f"25 loads as a plain batch of ammonia-loop, in single cold solves ({policy})",
            ratios[2],
            f"{batch:.3f} s with each point converged on its own to 1e-10, as a map does it, {against}",
        ),
    ]


def _year_error(policy: str) -> Measurement:
    loop = HaberBoschLoop(policy=policy, pore_diffusion=False)
    curve, hours = part_load_curve(loop), np.random.default_rng(5).uniform(0.2, 1.0, 8760)
    seconds, year = best_time(lambda: curve.at(hours)), curve.at(hours)
    solved = loop.replace(load=hours[:_CHECKED_HOURS]).run().results
    error = max(np.abs(year[name][:_CHECKED_HOURS] / solved[name] - 1).max() for name in ("power", "hydrogen"))
    method = (
        f"8,760 random loads run on the 25-point curve in {1e3 * seconds:.0f} ms. Worst error of power and hydrogen "
        f"in {_CHECKED_HOURS} of those hours, solved directly. The curve itself states {curve.error:.3%}."
    )
    claim = f"Interpolation error of a year on the ammonia curve ({policy})"
    return Measurement(claim, 100 * float(error), method, at_most=0.2, unit="%")


def run() -> list[Measurement]:
    return [measurement for policy in POLICIES for measurement in (*_curve_costs(policy), _year_error(policy))]
