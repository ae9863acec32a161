"""The command ``inspect``."""

import math
from typing import Annotated

import typer

from plant.cli.options import print_json
from plant.data import locate_data
from plant.reading import SeriesOptions, describe, read_series
from plant.reading.calendars import show_time


def _flag(name: str, metavar: str) -> typer.models.OptionInfo:
    flag: typer.models.OptionInfo = typer.Option(
        f"--{name.replace('_', '-')}", metavar=metavar, help=SeriesOptions.fields[name].doc
    )
    return flag


Encoding = Annotated[str | None, _flag("encoding", "NAME")]
Delimiter = Annotated[str | None, _flag("delimiter", "MARK")]
Decimal = Annotated[str | None, _flag("decimal", "point|comma")]
Sheet = Annotated[str | None, _flag("sheet", "NAME")]


def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A text file, an xlsx workbook or a shipped data set.")],
    column: Annotated[str | None, _flag("column", "NAME")] = None,
    unit: Annotated[str | None, _flag("unit", "UNIT")] = None,
    time_column: Annotated[str | None, _flag("time_column", "NAME")] = None,
    date_order: Annotated[str | None, _flag("date_order", "dmy|mdy|ymd")] = None,
    calendar: Annotated[str | None, _flag("calendar", "gregorian|bikram-sambat")] = None,
    timezone: Annotated[str | None, _flag("timezone", "ZONE")] = None,
    stamps: Annotated[str | None, _flag("stamps", "start|end")] = None,
    step: Annotated[str | None, _flag("step", "DURATION")] = None,
    start: Annotated[str | None, _flag("start", "DATE")] = None,
    duplicates: Annotated[str | None, _flag("duplicates", "sum|mean|first|last")] = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    select: Annotated[str | None, _flag("select", "LABEL")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print only JSON.")] = False,
) -> None:
    """Show how a data file is understood."""
    options = {name: value for name, value in locals().items() if name in SeriesOptions.fields and name != "column"}
    series = read_series(*locate_data(file, column), prefix="--", **options)
    outcome = describe(series)
    if as_json:
        print_json(outcome)
        return
    first, last = (show_time(time.astype(int)) for time in series.times[[0, -1]])
    details = series.details | {"first step": first, "last step": last}
    for name, value in outcome.quantities.items():
        if not math.isnan(number := float(value.to())):
            details[name.replace("_", " ")] = f"{number:,.9g} {value.unit}".removesuffix(" 1")
    lines = [file, "", *(f"  {name:<12}{text}" for name, text in details.items())]
    print(
        "\n".join(lines + (["", "Warnings", *(f"  - {text}" for text in series.warnings)] if series.warnings else []))
    )


COMMANDS = {"inspect": inspect}
