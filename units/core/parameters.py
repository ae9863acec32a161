"""A declared, checked and immutable group of parameters: the base of units and of a study's sections."""

import copy
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Self, TypeGuard, get_args, get_origin, get_type_hints

import numpy as np

from units.core.arrays import Array
from units.core.errors import InputError, suggest
from units.core.fields import REQUIRED, Field, read_plain
from units.core.measures import Measure
from units.core.quantities import Money


class Parameters:
    """Parameters declared as annotated class attributes.

    A numeric value is text with its unit, a ``(numbers, unit)`` pair, or SI numbers; it is kept as an SI array.
    A field may also be another ``Parameters``, or a ``list`` or ``dict`` of values. Dotted names reach inside those.
    """

    fields: ClassVar[dict[str, Field]] = {}
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()  # of each group exactly one is given
    at_most_one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()
    open_field: ClassVar[str | None] = None  # a dict field that takes the names which are not declared
    _defers_batch_bounds: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        cls.fields = {
            name: field for base in cls.__mro__[:0:-1] for name, field in vars(base).get("fields", {}).items()
        }
        for name, annotation in get_type_hints(cls, include_extras=True).items():
            is_own = name in vars(cls) or name in vars(cls).get("__annotations__", ()) or name not in cls.fields
            if is_own and not name.startswith("_") and ClassVar not in (annotation, get_origin(annotation)):
                declared = vars(cls).get(name, REQUIRED)
                cls.fields[name] = (declared if isinstance(declared, Field) else Field(declared)).typed(annotation)

    def __init__(self, /, **values: Any) -> None:
        for name, field in self.fields.items():
            unset = field.default is REQUIRED or field.default is None
            vars(self)[name] = None if unset else self._read(name, field, field.kind, None, field.default)
        self._assign(values)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.fields:
            raise AttributeError(f"Parameters do not change in place. Use .replace({name}=...).")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={text!r}" for name, text in self.as_text().items())
        return f"{type(self).__name__}({shown})"

    def replace(self, /, **values: Any) -> Self:
        """A copy with other values. Setting one of a group of alternatives clears the others."""
        changed = self._copy()
        changed._assign(values)
        return changed

    def given(self, name: str) -> Array:
        """An optional numeric parameter that has to be set at this point."""
        value: Array | None = vars(self)[name]
        if value is None:
            raise InputError(f"{name}: this is missing. Give it a value.")
        return value

    def with_trial_value(self, name: str, value: Array) -> Self:
        """A copy with one SI value that a solver is trying. Nothing is checked."""
        changed = self._copy()
        changed._clear_alternatives({name})
        vars(changed)[name] = value
        return changed

    @classmethod
    def field_at(cls, name: str) -> Field | None:
        """The declaration behind a dotted name, if there is one."""
        first, _, rest = name.partition(".")
        if first not in cls.fields and cls.open_field:
            first, rest = cls.open_field, name
        if (field := cls.fields.get(first)) is None:
            return None
        kind = field.kind
        if get_origin(kind) is dict:
            kind, rest = get_args(kind)[1], rest.partition(".")[2]
        return kind.field_at(rest) if rest and _is_group(kind) else field

    def _copy(self) -> Self:
        """A copy without anything that was derived from the values and cached."""
        changed = object.__new__(type(self))
        own = vars(self)
        vars(changed).update({name: own[name] for name in self.fields})
        return changed

    def _clear_alternatives(self, given: set[str]) -> None:
        for group in self.one_of + self.at_most_one_of:
            if given.intersection(group):
                vars(self).update({name: None for name in group if name in self.fields})

    def _assign(self, values: Mapping[str, Any]) -> None:
        self._clear_alternatives({key.partition(".")[0] for key, value in values.items() if value is not None})
        for name, value in _by_first_name(values).items():
            if name in self.fields:
                field, place = self.fields[name], name
            elif self.open_field:
                name, value, field, place = self.open_field, {name: value}, self.fields[self.open_field], ""
            else:
                raise InputError(f"{name[:100]}: there is no such parameter. {suggest(name, self.fields)}")
            vars(self)[name] = self._read(place, field, field.kind, vars(self)[name], value)

    def _read(self, place: str, field: Field, kind: Any, old: Any, value: Any) -> Any:
        """The checked value. A table is merged into ``old``; anything else replaces it."""
        if value is None:
            return None
        if kind is field.kind and field.is_numeric:
            return self._read_one(place, field, kind, value)
        if _is_group(kind):
            return _read_group(place, kind, old, value)
        if (origin := get_origin(kind)) is dict:
            if not isinstance(value, Mapping):
                raise InputError(f"{place}: this is a table. Name an entry, as in {place}.NAME = VALUE.")
            table, item_kind = dict(old or {}), get_args(kind)[1]
            for name, item in (_by_first_name(value) if _is_group(item_kind) else value).items():
                inner = f"{place}.{name}" if place else name
                table[name] = self._read(inner, field, item_kind, table.get(name), item)
            return {name: item for name, item in table.items() if item is not None}
        if origin is list:
            items = [item.strip() for item in value.split(",") if item.strip()] if isinstance(value, str) else value
            items = items if isinstance(items, list | tuple | np.ndarray) else [items]
            return [self._read(place, field, get_args(kind)[0], None, item) for item in items]
        return self._read_one(place, field, kind, value)

    def _read_one(self, place: str, field: Field, kind: Any, value: Any) -> Any:
        try:
            return read_plain(kind, value) if field.measure is None else self._read_numbers(field.measure, value)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def _read_numbers(self, measure: Measure, value: Any) -> Array | Money:
        if isinstance(value, str):
            return copy.copy(_read_text(measure, value))
        return _read_checked(measure, value, self._defers_batch_bounds)

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        """What is missing or given twice, each as "name: sentence". ``wired`` names the ports that count as given."""
        for name, field in self.fields.items():
            if isinstance(value := vars(self)[name], np.ndarray):
                continue
            if value is None and field.default is REQUIRED:
                example = (
                    f", in {field.measure.unit} for example" if field.measure and field.measure.unit != "1" else ""
                )
                yield f"{name}: this is missing. Give it a value{example}."
            place = "" if name == self.open_field else f"{name}."
            for key, part in value.items() if isinstance(value, dict) else [("", value)]:
                if isinstance(part, Parameters):
                    yield from (f"{place}{key + '.' if key else ''}{problem}" for problem in part.problems())
        for group in self.one_of + self.at_most_one_of:
            given = [name for name in group if name in wired or vars(self).get(name) is not None]
            if len(given) > 1:
                names = " and ".join(f"the wired port {name}" if name in wired else name for name in given)
                yield f"{given[0]}: {names} are given together, but one fixes the other. Keep one."
            elif not given and group in self.one_of:
                yield f"{group[0]}: this is missing. Give one of {', '.join(n for n in group if n in self.fields)}."

    def leaves(self) -> Iterator[tuple[str, Field, Any]]:
        """Every value under its dotted name, with its declaration; ``None`` where it is not set."""
        for name, field in self.fields.items():
            value = vars(self)[name]
            place = "" if name == self.open_field else f"{name}."
            parts = {place + key: part for key, part in value.items()} if isinstance(value, dict) else {name: value}
            for key, part in parts.items():
                if isinstance(part, Parameters):
                    yield from ((f"{key}.{inner}", declared, leaf) for inner, declared, leaf in part.leaves())
                else:
                    yield key, field, part

    def map_arrays(self, change: Callable[[Array], Array]) -> Self:
        """A copy with ``change`` applied to every value that varies over a batch; this object if none does."""
        if not self._shapes:
            return self
        changes = {name: _map_arrays(vars(self)[name], change) for name in self._varying_fields()}
        if all(value is vars(self)[name] for name, value in changes.items()):
            return self
        changed = self._copy()
        vars(changed).update(changes)
        return changed

    def _varying_fields(self) -> list[str]:
        """Those that may hold a value which varies over a batch."""
        varying = {name.partition(".")[0] for name in self._shapes} | {self.open_field}
        return [name for name in self.fields if name in varying]

    def batch_shapes(self) -> dict[str, tuple[int, ...]]:
        """The shape of each value that varies over a batch."""
        return dict(self._shapes)

    @cached_property
    def _shapes(self) -> dict[str, tuple[int, ...]]:
        shapes: dict[str, tuple[int, ...]] = {}
        for name, value in vars(self).items():
            if value is not None and name in self.fields:
                _add_shapes(shapes, "" if name == self.open_field else name, value)
        return shapes

    def as_text(self) -> dict[str, str]:
        """The values that are set, as they would be typed."""
        return {name: _text(field, value) for name, field, value in self.leaves() if value is not None}


def _add_shapes(shapes: dict[str, tuple[int, ...]], name: str, value: Any) -> None:
    if isinstance(value, np.ndarray):
        if value.ndim:
            shapes[name] = value.shape
    elif isinstance(value, Money):
        _add_shapes(shapes, name, value.amount)
    elif isinstance(value, Parameters):
        shapes.update({f"{name}.{key}": shape for key, shape in value._shapes.items()})
    elif isinstance(value, dict):
        for key, item in value.items():
            _add_shapes(shapes, f"{name}.{key}" if name else key, item)
    elif isinstance(value, list):
        for item in value:
            _add_shapes(shapes, name, item)


def _read_checked(measure: Measure, value: Any, skip_batch: bool) -> Array | Money:
    read = measure.read(value)
    numbers = read.amount if isinstance(read, Money) else read
    if not (numbers.ndim and skip_batch) and (refused := numbers[~measure.allows(numbers)]).size:
        raise InputError(measure.objection(float(refused[0]), value if isinstance(value, str) else None))
    return read


@lru_cache(maxsize=4096)
def _read_text(measure: Measure, text: str) -> Array | Money:
    """Defaults are text, and some are read again at each pass of a recycle."""
    return _read_checked(measure, text, False)


def _by_first_name(values: Mapping[str, Any]) -> dict[str, Any]:
    """Dotted names gathered into one table for each first part."""
    gathered: dict[str, Any] = {}
    for key, value in values.items():
        name, _, rest = key.partition(".")
        earlier = gathered.get(name)
        gathered[name] = {**(earlier if isinstance(earlier, Mapping) else {}), rest: value} if rest else value
    return gathered


def _is_group(kind: Any) -> TypeGuard[type[Parameters]]:
    return isinstance(kind, type) and issubclass(kind, Parameters)


def _read_group(place: str, kind: type[Parameters], old: Parameters | None, value: Any) -> Parameters:
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: this is a table, not one value. Its keys are: {', '.join(kind.fields)}.")
    try:
        return kind(**value) if old is None else old.replace(**value)
    except InputError as error:
        raise InputError(f"{place}.{error}") from None


def _map_arrays(value: Any, change: Callable[[Array], Array]) -> Any:
    if isinstance(value, np.ndarray):
        return change(value) if value.ndim else value
    if isinstance(value, Money):
        return Money(change(value.amount), value.currency) if value.amount.ndim else value
    if isinstance(value, Parameters):
        return value.map_arrays(change)
    if isinstance(value, dict | list):
        changed = copy.copy(value)
        keys = list(value) if isinstance(value, dict) else range(len(value))
        for key in keys:
            changed[key] = _map_arrays(value[key], change)
        return value if all(changed[key] is value[key] for key in keys) else changed
    return value


def _text(field: Field, value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(_text(field, item) for item in value)
    if field.measure is None:
        return str(value).lower() if isinstance(value, bool) else str(value)
    numbers, currency = (value.amount, value.currency) if isinstance(value, Money) else (value, None)
    return f"{numbers.size} values" if numbers.ndim else field.measure.show(numbers, currency)
