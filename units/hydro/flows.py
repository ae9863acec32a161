"""River flows: duration curves, design and environmental flows, and ungauged sites. Flows are in m³/s."""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from units.core import Array, InputError, Measure, as_array, divide
from units.hydro.shares import as_share

DrainageArea = Annotated[Array, Measure("area", "km^2", above=0)]


def _record(flows: ArrayLike) -> Array:
    record = as_array(flows)
    if record.ndim != 1 or np.isnan(record).all():
        raise InputError("flows: this holds no record. Give one series with at least one value.")
    if (refused := np.flatnonzero((record < 0) | np.isinf(record))).size:
        first = refused[0]
        raise InputError(f"flows: value {first + 1} is {record[first]:g}, which no river carries. Mend it or blank it.")
    return record


def _weights(weights: ArrayLike | None, record: Array) -> Array:
    given = np.ones_like(record) if weights is None else as_array(weights)
    if given.shape != record.shape or not np.all((given > 0) & np.isfinite(given)):
        raise InputError(f"weights: give one positive number for each of the {record.size} flows.")
    return given


def exceedances(weights: Array) -> Array:
    """Of steps ranked from the highest down: rank / (n + 1) if their weights are equal."""
    shares = weights / weights.mean()
    return as_array((np.cumsum(shares) + (1 - shares) / 2) / (shares.size + 1))


def flow_duration_curve(flows: ArrayLike, weights: ArrayLike | None = None) -> tuple[Array, Array]:
    """The exceedances, rank / (n + 1), and the flows from the highest down. NaN is skipped.

    ``weights`` say how much time each step stands for; by default all count alike.
    """
    record = _record(flows)
    order = np.argsort(-record, kind="stable")[: np.count_nonzero(~np.isnan(record))]
    return exceedances(_weights(weights, record)[order]), record[order]


def flow_at_exceedance(flows: ArrayLike, exceedance: ArrayLike, weights: ArrayLike | None = None) -> Array:
    """The flow that is reached for this share of the time, 0.4 for Q40. Past the curve's ends it is the extreme."""
    share = as_share("exceedance", exceedance, "Q40 write 0.4")
    return as_array(np.interp(share, *flow_duration_curve(flows, weights)))


def environmental_flow(
    flows: ArrayLike, months: ArrayLike, share: ArrayLike = 0.1, weights: ArrayLike | None = None
) -> Array:
    """A share of the lowest mean flow of a calendar month. ``months`` gives the month of each step."""
    record, labels = _record(flows), np.asarray(months)
    if labels.shape != record.shape:
        raise InputError(f"months: there are {labels.size} for {record.size} flows. Give one for each flow.")
    known = ~np.isnan(record)
    month, time = np.unique(labels[known], return_inverse=True)[1], _weights(weights, record)[known]
    driest = np.min(np.bincount(month, record[known] * time) / np.bincount(month, time))
    return as_array(as_share("share", share, "10 % write 0.1") * driest)


def mean_over_time(values: Array, weights: ArrayLike | None = None) -> Array:
    """Along the last axis, without the steps that are NaN."""
    time = ~np.isnan(values) * (1.0 if weights is None else as_array(weights))
    return divide(np.nansum(values * time, axis=-1), time.sum(axis=-1))


def scale_by_area(flow: ArrayLike, gauged_area: ArrayLike, site_area: ArrayLike, exponent: ArrayLike = 1.0) -> Array:
    """The flow at an ungauged site: Q (A_site / A_gauge)^n."""
    return as_array(as_array(flow) * divide(as_array(site_area), as_array(gauged_area)) ** as_array(exponent))
