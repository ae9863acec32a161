"""Parameter sets: the coefficients of one paper or one fit, with their source and the ranges where they hold."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import tomli_w
from pydantic import BaseModel, ConfigDict, ValidationError

from units.core.arrays import Array, anywhere
from units.core.errors import InputError, suggest
from units.core.files import numbers_as_text, read_toml, write_atomically
from units.core.parameters import Parameters
from units.core.quantities import from_si, read_unit, si, split_quantity
from units.core.unit import Unit

PARAMETER_FORMAT = 1

Model = TypeVar("Model", bound=Parameters)


class _Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class ModelEntry(_Schema):
    """One model of a set. Coefficients and ranges are text with units."""

    model: str
    source: str
    note: str = ""
    coefficients: dict[str, str] = {}
    ranges: dict[str, tuple[str, str]] = {}

    def build(self, place: str, models: Mapping[str, type[Model]]) -> Model:
        """The model that this entry names, with its coefficients."""
        if self.model not in models:
            raise InputError(f'{place}.model: "{self.model}" is not a model. {suggest(self.model, models)}')
        try:
            built = models[self.model](**self.coefficients)
            for problem in built.problems():
                raise InputError(problem)
        except InputError as error:
            raise InputError(f"{place}.coefficients.{error}") from None
        return built

    def report(self, unit: Unit, label: str, conditions: Mapping[str, Array], active: Any = True) -> None:
        """Have a solving unit cite this entry, and warn where its conditions, in SI, leave the ranges."""
        unit.cite(self.source)
        for name, (low, high) in self.ranges.items():
            if (value := conditions.get(name)) is None:
                continue
            if anywhere(outside := active & ((value < si(low) * (1 - 1e-9)) | (value > si(high) * (1 + 1e-9)))):
                shown_in = split_quantity(high)[1]
                tail = f"{shown_in} is outside the range of {label}, {low} to {high}".replace("{", "{{").replace(
                    "}", "}}"
                )
                unit.warn(outside, f"{name.replace('_', ' ')} {{value:.4g}} {tail}.", value=from_si(value, shown_in))


class ParameterSet(_Schema):
    """A parameter file. ``equipment`` says which units it suits; ``defaults`` describes the hardware behind it."""

    format: int = PARAMETER_FORMAT
    title: str
    equipment: str
    defaults: dict[str, str] = {}
    models: dict[str, ModelEntry]

    def to_toml(self) -> str:
        return tomli_w.dumps({"format": self.format} | self.model_dump(exclude_defaults=True))

    def save(self, path: str | Path) -> None:
        write_atomically(Path(path), self.to_toml())


def load_parameter_set(given: str | Path | ParameterSet, shipped: Path, equipment: str) -> ParameterSet:
    """A set for this equipment: as it is, from the folder ``shipped`` by its name, or from any file by its path."""
    found = given if isinstance(given, ParameterSet) else _find(given, shipped)
    if found.equipment != equipment:
        raise InputError(f'this set is for "{found.equipment}", not "{equipment}". Choose another.')
    return found


def is_shipped(given: str | Path | ParameterSet, shipped: Path) -> bool:
    return isinstance(given, str) and given in _shipped_names(shipped)


def _find(name: str | Path, shipped: Path) -> ParameterSet:
    if name in (names := _shipped_names(shipped)):
        return _read_shipped(shipped, name)
    path = Path(name)
    try:
        status = path.stat()
    except (OSError, ValueError):
        raise InputError(
            f'"{name}" is neither a shipped parameter set nor a file. {suggest(str(name), names)}'
        ) from None
    return _read(path.absolute(), status.st_mtime_ns, status.st_size)


@lru_cache
def _shipped_names(folder: Path) -> frozenset[str]:
    return frozenset(path.stem for path in folder.glob("*.toml"))


@lru_cache(maxsize=64)
def _read_shipped(folder: Path, name: str) -> ParameterSet:
    return _read(folder / f"{name}.toml")


@lru_cache(maxsize=64)
def _read(path: Path, *_version: int) -> ParameterSet:
    try:
        parameters = ParameterSet.model_validate(numbers_as_text(read_toml(path, PARAMETER_FORMAT)))
    except ValidationError as error:
        first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        known = (ParameterSet if len(first["loc"]) == 1 else ModelEntry).model_fields
        unknown = f"there is no such key. {suggest(str(first['loc'][-1]), known)}"
        reason = unknown if first["type"] == "extra_forbidden" else f"{first['msg']}."
        raise InputError(f"{path}: {'.'.join(map(str, first['loc']))}: {reason}") from None
    for role, entry in parameters.models.items():
        for name, bounds in entry.ranges.items():
            try:
                if len({read_unit(split_quantity(bound)[1]).dimension for bound in bounds}) > 1:
                    raise InputError("the two ends have different dimensions. Give both the same unit.")
            except InputError as error:
                raise InputError(f"{path}: models.{role}.ranges.{name}: {error}") from None
    return parameters
