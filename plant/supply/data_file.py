"""A table of a study that names a data file."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, Self

from plant.data import locate_data
from plant.reading import SeriesOptions, TimeSeries, read_series
from plant.reading.values import NoUnit
from units.core import InputError, param


class DataFile(SeriesOptions):
    """A file and how to read it. Naming another file clears all that described the last."""

    file: str | None = param(None, "A text file, an xlsx workbook, or the name of a shipped data set.", is_file=True)
    about_the_file: ClassVar[tuple[str, ...]] = tuple(SeriesOptions.fields)

    def replace(self, /, **values: Any) -> Self:
        is_other_file = self.file is not None and str(values.get("file", self.file)) != self.file
        return super().replace(**(dict.fromkeys(self.about_the_file if is_other_file else ()) | values))

    def read(self, prefix: str, kinds: Sequence[str], other_column: str | None = None) -> TimeSeries:
        """The chosen column, or another of the same file."""
        if self.file is None:
            raise InputError(f"{prefix}file: this is missing. Give the path of a file.")
        if self.step is not None and self.step.ndim:
            raise InputError(f"{prefix}step: a file is read with one step, not several. Give one value.")
        try:
            path, column = locate_data(self.file, other_column or self.column)
        except InputError as error:
            raise InputError(f"{prefix}file: {error}") from None
        options = {name: getattr(self, name) for name in SeriesOptions.fields} | {"column": column}
        options["step"] = None if self.step is None else float(self.step)
        return _read(path, _version(path), prefix, tuple(kinds), **options)

    def stated_unit(self, prefix: str, column: str) -> str | None:
        """The unit in which the file itself gives a column."""
        try:
            return self.replace(unit=None).read(prefix, (), column).unit
        except NoUnit:
            return None


def _version(path: Path) -> tuple[Any, ...]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()  # reading it gives the message
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=4)  # a map or an optimiser evaluates one study many times
def _read(path: Path, _: tuple[Any, ...], prefix: str, kinds: tuple[str, ...], **options: Any) -> TimeSeries:
    return read_series(path, prefix=prefix, kinds=kinds, **options)
