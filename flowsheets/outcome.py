"""Named results over a batch, with their warnings and sources: what a flowsheet and a study both return."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from units.core.arrays import Array, Index, Mask, Numbers, as_array, take
from units.core.errors import InputError, suggest
from units.core.findings import Finding, failed_points
from units.core.quantities import Value, header

if TYPE_CHECKING:
    import pandas as pd


class UnknownResult(InputError, KeyError):
    __str__ = InputError.__str__


class Outcome(Mapping[str, Array]):
    """``outcome["plant.sec"]`` is in SI, and ``outcome.value("plant.sec", "kWh/kg")`` in any unit.

    Each result has the ``shape`` of the batch. It is NaN where it is undefined and where its point failed.
    """

    def __init__(self, title: str, shape: tuple[int, ...] = ()) -> None:
        self.title, self.shape = title, shape
        self.quantities: dict[str, Value] = {}
        self.headlines: list[str] = []
        self.findings: list[Finding] = []  # over the flattened batch
        self.sources: list[str] = []

    def __getitem__(self, name: str) -> Array:
        return self.quantity(name).si

    def __contains__(self, name: object) -> bool:
        return name in self.quantities

    def __iter__(self) -> Iterator[str]:
        return iter(self.quantities)

    def __len__(self) -> int:
        return len(self.quantities)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.title!r}: {len(self)} results at {self.size} points>"

    def _repr_html_(self) -> str:
        from flowsheets.display import outcome_html

        return outcome_html(self)

    def quantity(self, name: str) -> Value:
        """A result with its unit."""
        if name not in self.quantities:
            raise UnknownResult(f'"{name}" is not a result. {suggest(name, self.quantities)}')
        return self.quantities[name]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def add(self, name: str, values: Numbers, unit: str, headline: bool = False) -> None:
        """Record a result, given in SI and shown in ``unit``."""
        self.quantities[name] = self._spread(Value(as_array(values), unit))
        if headline and name not in self.headlines:
            self.headlines.append(name)

    def _spread(self, value: Value) -> Value:
        """In the shape of the batch."""
        return value if value.si.shape == self.shape else Value(np.broadcast_to(value.si, self.shape), value.unit)

    def value(self, name: str, unit: str | None = None) -> Array:
        """A result in ``unit``; by default in the unit in which it is shown."""
        return self.quantity(name).to(unit)

    def unit(self, name: str) -> str:
        """The unit in which a result is shown."""
        return self.quantity(name).unit

    @property
    def ok(self) -> Mask:
        """Where the point was solved."""
        return ~failed_points(self.findings, (self.size,)).reshape(self.shape)

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """For each point, "ok" or the reason why it failed."""
        status = np.full(self.size, "ok", dtype=object)
        for finding in reversed(self.findings):
            if finding.is_failure:
                points = finding.flattened(self.size).points()
                status[points] = [finding.text(int(point)) for point in points] if finding.values else finding.text()
        return status.reshape(self.shape)

    @property
    def warnings(self) -> list[str]:
        """Each limit that was broken, each range that was left, and each reason why points failed."""
        return list(dict.fromkeys(finding.summary() for finding in self.findings))

    def take(self, points: Index, results: Iterable[str] | None = None) -> "Outcome":
        """Some points of the flattened batch, with all the results or with those that are named."""
        some = Outcome(self.title, points.shape)
        kept = self.quantities if results is None else {name: self.quantity(name) for name in results}
        some.headlines, some.sources = [name for name in self.headlines if name in kept], list(self.sources)
        some.quantities = {name: Value(v.si.reshape(-1)[points], v.unit) for name, v in kept.items()}
        for finding in self.findings:
            if (mask := finding.flattened(self.size).mask[points]).any():
                values = {name: take(value, points) for name, value in finding.values.items()}
                some.findings.append(replace(finding, mask=mask, values=values))
        return some

    def to_frame(self) -> "pd.DataFrame":
        """One row for each point: every result as ``name [unit]``, and the status."""
        import pandas as pd

        columns = {header(name, value.unit): value.to().ravel() for name, value in self.quantities.items()}
        return pd.DataFrame(columns | {"status": self.status.ravel()})

    def to_dict(self) -> dict[str, Any]:
        """Results and warnings in the form that ``--json`` prints, with ``None`` for what is undefined."""
        results = {}
        for name, value in self.quantities.items():
            numbers = value.to()
            plain = np.where(np.isfinite(numbers), numbers.astype(object), None)  # type: ignore[call-overload]
            results[name] = {"value": plain.tolist(), "unit": value.unit}
        return {"results": results, "warnings": self.warnings}
