"""One parameter's declaration, and the reading of a value against it."""

import dataclasses
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from units.core.errors import InputError, suggest
from units.core.measures import Measure

REQUIRED: Any = dataclasses.MISSING


@dataclass(frozen=True)
class Field:
    """A declared parameter. It drives the default, the checks and the reference manual."""

    default: Any = field(default_factory=lambda: REQUIRED)
    doc: str = ""
    bounds: Mapping[str, float | None] = field(default_factory=dict)
    is_file: bool = False
    kind: Any = Any
    measure: Measure | None = None  # of the value, or of each item of a list or table

    def typed(self, annotation: Any) -> "Field":
        """This field, completed by its annotation."""
        kind = without_none(annotation)
        item = without_none(get_args(kind)[-1]) if get_origin(kind) in (list, dict) else kind
        measure = next((note for note in get_args(item) if isinstance(note, Measure)), None)
        if measure is not None:
            measure = dataclasses.replace(measure, **self.bounds)  # type: ignore[arg-type]
        return dataclasses.replace(self, kind=kind, measure=measure)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the value itself is an array over operating points."""
        return self.measure is not None and get_origin(self.kind) is Annotated


def param(default: Any = REQUIRED, doc: str = "", *, is_file: bool = False, **bounds: float | None) -> Any:
    """Declare a parameter's default and meaning; ``above``, ``at_least`` and ``at_most`` narrow its bounds, in SI.

    A relative path in an ``is_file`` parameter of a study file starts at that file's folder.
    """
    return Field(default, doc, bounds, is_file)


def without_none(annotation: Any) -> Any:
    """``X`` for ``X | None``."""
    if get_origin(annotation) in (Union, UnionType):
        kinds = [kind for kind in get_args(annotation) if kind is not NoneType]
        return kinds[0] if len(kinds) == 1 else annotation
    return annotation


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import ConfigDict, TypeAdapter, errors

    try:
        return TypeAdapter(kind, config=ConfigDict(arbitrary_types_allowed=True))
    except errors.PydanticUserError:  # a model or dataclass brings its own configuration
        return TypeAdapter(kind)


def read_plain(kind: Any, value: Any) -> Any:
    """A value that carries no unit: a choice, a flag, a name."""
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    if get_origin(kind) is Literal:
        choices = {str(choice): choice for choice in get_args(kind)}
        if str(value) not in choices:
            raise InputError(f'"{str(value)[:100]}" is not a choice. {suggest(str(value), choices)}')
        return choices[str(value)]
    if kind is Any or type(value) is kind:
        return value
    from pydantic import ValidationError

    try:
        return _adapter(kind).validate_python(value)
    except ValidationError as error:
        expected = error.errors()[0]["msg"].split(",")[0].replace("Input should be", "Give")
        raise InputError(f'"{str(value)[:100]}" does not fit. {expected}.') from None
