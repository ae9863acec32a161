"""A flowsheet as operation sees it: one train of the plant, driven by its load."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from flowsheets import Flowsheet, Outcome, Result
from units.core import Array, Finding, InputError, Numbers, as_array, divide
from units.core.arrays import Mask, anywhere
from units.core.constants import HYDROGEN_LHV
from units.electrolysis.constant import ConstantElectrolyser
from units.electrolysis.stack import Stack

FORBIDDING = ("purity", "load")  # the topics of the limits that bound the load


class Controls:
    """The inputs through which a flowsheet takes its load and its wear."""

    def __init__(self, flowsheet: Flowsheet) -> None:
        units = flowsheet.units
        constant = [name for name, unit in units.items() if isinstance(unit, ConstantElectrolyser)]
        usual = f"{constant[0]}.load" if len(constant) == 1 and "plant" not in units else "plant.load"
        self.load_inputs = flowsheet.aliases.get("plant.load", (usual,))
        self.owner = self.load_inputs[0].partition(".")[0]
        self.stacks = {name: unit for name, unit in units.items() if isinstance(unit, Stack)}
        self.stack = next(iter(self.stacks), None)
        owner = units.get(self.owner)
        load, *others = (
            getattr(units.get(name.partition(".")[0]), name.partition(".")[2], None) for name in self.load_inputs
        )
        self.takes_load, self.load = load is not None, as_array(np.nan if load is None else load)
        self.takes_one_load = self.takes_load and all(np.array_equal(self.load, as_array(other)) for other in others)
        self.minimum_load = as_array(getattr(owner, "minimum_load", 0.0))
        self.highest = as_array(getattr(owner, "maximum_load", 1.0))
        self.widest = 0.9 * self.highest  # the nodes need some width, even for a plant that is only ever on or off

    def inputs(self, load: Array, voltage_rise: Numbers) -> dict[str, Array]:
        inputs = dict.fromkeys(self.load_inputs, load)
        if anywhere(voltage_rise):
            inputs |= {f"{name}.voltage_rise": unit.voltage_rise + voltage_rise for name, unit in self.stacks.items()}
        return inputs


class Train(Controls):
    """Knows the names under which a solved flowsheet gives its results, and solves it at other loads.

    ``ready`` holds inputs that were solved beforehand, led by the flowsheet's own point, and their result.
    """

    def __init__(
        self, flowsheet: Flowsheet, solved: Result, ready: tuple[dict[str, Array], Result] | None = None
    ) -> None:
        super().__init__(flowsheet)
        self.flowsheet, self.solved, self._ready = flowsheet, solved, ready
        units, owner = flowsheet.units, self.owner
        found = {
            quantity: [f"{unit}.{quantity}" for unit in ("plant", owner)]
            for quantity in ("power", "hydrogen", "ammonia", "water", "oxygen", "heat", "pressure")
        }
        found["oxygen"].append(f"{self.stack}.oxygen")
        found |= {f"stack_{key}": [f"{self.stack}.{key}"] for key in ("heat", "power", "minimum_power")}
        self.names = {
            quantity: name for quantity, names in found.items() if (name := next((n for n in names if n in solved), ""))
        }
        if not self.takes_load or "power" not in self.names or not self.names.keys() & {"hydrogen", "ammonia"}:
            raise InputError(
                "operation: the flowsheet needs the input plant.load, and the results plant.power and plant.hydrogen "
                'or plant.ammonia. Extend "hydrogen-plant", add a unit of type Plant named plant, or give these names '
                "under [aliases]."
            )
        made = self.value(solved, "hydrogen") * HYDROGEN_LHV * ("ammonia" not in self.names)
        if anywhere(made > 1.1 * self.value(solved, "power")):
            raise InputError(
                "operation: this flowsheet's electricity cannot make its hydrogen. To run a fuel cell, extend "
                '"hydrogen-plant" and give operation.fuel_cell.'
            )
        if anywhere(self.minimum_load > self.widest):
            lowered = np.minimum(self.minimum_load, self.widest)
            self.flowsheet = flowsheet.with_inputs({f"{owner}.minimum_load": lowered})
        # No node is spent far below the load that purity allows.
        pure = self.load * divide(self.value(solved, "stack_minimum_power"), self.value(solved, "stack_power"))
        self.lowest = np.minimum(np.fmax(self.minimum_load, 0.9 * pure), self.widest)
        rates = [rate for unit in units.values() if (rate := getattr(unit, "ramp_rate", None)) is not None]
        self.ramp_rate = as_array(reduce(np.minimum, rates, np.inf))

    def solve(self, load: Array, voltage_rise: Numbers = 0.0) -> Outcome:
        """At loads whose first axis is the node and whose others are the batch."""
        inputs = self.inputs(load, voltage_rise)
        if self._ready is not None:
            known, batch = self._ready
            if known.keys() == inputs.keys() and all(values.ndim == 1 for values in inputs.values()):
                same = np.all([known[key][:, None] == inputs[key] for key in known], axis=0)
                if same.any(axis=0).all():
                    return batch.take(same.argmax(axis=0), self.names.values())
        return self.flowsheet.solve(inputs, results=self.names.values())

    def value(self, solved: Outcome, quantity: str) -> Array:
        """Zero where the flowsheet has no such result."""
        return solved[self.names[quantity]] if quantity in self.names else np.zeros(solved.shape)

    def below_minimum_power(self, solved: Outcome) -> Mask:
        return np.asarray(self.value(solved, "stack_power") < self.value(solved, "stack_minimum_power"))

    def barring(self, solved: Outcome) -> list[Finding]:
        """The limits that bound the load, less the stack's purity where its own minimum power already says so."""
        explained = self.below_minimum_power(solved).ravel()
        limits = [f.flattened(solved.size) for f in solved.findings if f.severity == "limit" and f.topic in FORBIDDING]
        return [
            replace(f, mask=f.mask & ~explained) if (f.place, f.topic) == (self.stack, "purity") else f for f in limits
        ]

    def barred(self, solved: Outcome) -> Mask:
        """Where the flowsheet has no solution, or passes one of those limits."""
        masks = [~solved.ok.ravel(), *(finding.mask for finding in self.barring(solved))]
        return np.asarray(np.any(masks, axis=0).reshape(solved.shape))


def over_nodes(findings: Collection[Finding], shape: tuple[int, ...], counted: Mask | bool) -> Iterator[Finding]:
    """Findings over (node, batch...) as findings over the batch, each at the first counted node that it concerns."""

    def spread(values: Array | Mask) -> Array:
        return as_array(values.reshape(shape) if values.size == math.prod(shape) else np.broadcast_to(values, shape))

    for finding in findings:
        if (mask := (spread(finding.mask) > 0) & counted).any():
            node = mask.argmax(axis=0)[None]
            values = {name: np.take_along_axis(spread(v), node, 0)[0] for name, v in finding.values.items()}
            yield replace(finding, mask=np.asarray(mask.any(axis=0)), values=values)
