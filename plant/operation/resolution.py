"""How much a supply's step may flatter a plant of a given size."""

import numpy as np

from plant.supply.offer import Profile
from units.core import Array, as_array, divide


def overstatement(profile: Profile, ceiling: Array) -> Array:
    """An estimate of the share by which means overstate the energy that a plant takes up to a ``ceiling`` in W.

    Each step is taken as a mixture of the lowest and the highest level among it and its neighbours, with its own mean.
    """
    power, durations = profile.power, profile.durations
    padded = np.concatenate([power[..., :1], power, power[..., -1:]], axis=-1)
    low = np.minimum(np.minimum(padded[..., :-2], padded[..., 2:]), power)
    high = np.maximum(np.maximum(padded[..., :-2], padded[..., 2:]), power)
    time_high = durations * divide(power - low, high - low, 0.0)
    mixed = _taken(low, durations - time_high, ceiling) + _taken(high, time_high, ceiling)
    return divide(_taken(power, durations, ceiling), mixed, 1.0) - 1


def _taken(power: Array, durations: Array, ceiling: Array) -> Array:
    """The sum of min(power, ceiling) × duration. Sorting spares a large batch an array of points × steps."""
    if power.ndim > 1 or ceiling.size == 1:
        return as_array((np.minimum(power, ceiling[..., None]) * durations).sum(axis=-1))
    order = np.argsort(power)
    energy, time = (np.r_[0.0, np.cumsum(values[order])] for values in (power * durations, durations))
    under = np.searchsorted(power[order], ceiling)
    return as_array(energy[under] + np.minimum(ceiling, power.max()) * (time[-1] - time[under]))
