"""From an xlsx workbook to the same lines that a text file gives."""

import datetime
import io
import re
import zipfile
import zlib
from itertools import pairwise
from typing import Any

from plant.reading.decoding import SEPARATOR, plain_text
from plant.reading.kinds import is_value
from plant.reading.source import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, Source, quoted
from units.core import InputError
from units.core.errors import suggest

_DAMAGED = "this is not a readable xlsx workbook. Save it again as xlsx or CSV."
_OTHER_WORKBOOKS = {"content.xml": "an ods workbook", "xl/workbook.bin": "an xlsb workbook"}
_DAY_ONE = datetime.date(1900, 1, 1)
_CHUNK_BYTES = 8_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheet_lines(data: bytes, sheet: str | None, source: Source) -> bytes:
    """The named sheet, or the only visible one that holds a table of numbers."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    _check_size(data, source)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise source.error(f"there is no sheet {quoted(sheet)}. {suggest(sheet, book.sheet_names)}")
        shown = [about.name for about in book.sheets_metadata if about.visible == SheetVisibleEnum.Visible]
        names = shown or book.sheet_names if sheet is None else [sheet]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in the Rust parser is not an Exception
        raise source.error(_DAMAGED) from None
    tables = [name for name, rows in sheets.items() if _holds_a_table(rows)] or list(sheets)
    if len(tables) != 1:
        listed = ", ".join(quoted(name) for name in tables[:20])
        raise source.error(f"the workbook has the sheets {listed}. Choose one with {source.option('sheet')}.")
    _restore_midnights(rows := sheets[tables[0]])
    return plain_text("\n".join(SEPARATOR.join(map(_text, row)) for row in rows)).encode(errors="replace")


def _restore_midnights(rows: list[list[Any]]) -> None:
    """24:00 is stored as 1, which is also the first date. The time before it tells."""
    for above, row in pairwise([rows[0], *rows] if rows else []):
        for place in [n for n, cell in enumerate(row) if cell == _DAY_ONE] if _DAY_ONE in row else ():
            if isinstance(above[place], datetime.time) or (isinstance(row[place - 1], datetime.time) and place):
                row[place] = datetime.timedelta(days=1)


def _holds_a_table(rows: list[list[Any]]) -> bool:
    return sum(sum(is_value(_text(cell)) for cell in row[:50]) for row in rows[:200]) > 3


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        # The exponent keeps 1.234 from being taken for a number with a thousands mark.
        text = repr(cell).removesuffix(".0")
        return f"{text}e0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return re.sub(r"[\x00-\x1f]", " ", str(cell))


def _check_size(data: bytes, source: Source) -> None:
    """The parser unpacks whole parts and fills the rectangle around a sheet's cells, so both are bounded first."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
                raise source.error(
                    f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                    "Save the sheet as CSV."
                )
            if "xl/workbook.xml" not in archive.namelist():
                kinds = (kind for part, kind in _OTHER_WORKBOOKS.items() if part in archive.namelist())
                if kind := next(kinds, None):
                    raise source.error(f"this is {kind}, which is not read. Save it as xlsx or CSV.")
                raise source.error("this is an archive, but no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
            cells = sum(_extent(archive, part) for part in parts)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise source.error(_DAMAGED) from None
    if cells > MAX_SHEET_CELLS:
        raise source.error(
            f"the sheets span more than the limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells, or save as CSV."
        )


def _extent(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    rows, columns, tail = 0, 0, b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            text, tail = tail + chunk, chunk[-40:]
            rows = max([rows, *map(int, set(re.findall(rb"""r=["'][A-Za-z]*(\d{1,12})""", text)))])
            for letters in set(re.findall(rb"""\sr=["']([A-Za-z]{1,8})\d""", text)):
                columns = max(columns, sum((code - 64) * 26**n for n, code in enumerate(letters.upper()[::-1])))
    return rows * columns if b"sheet" in part.filename.encode() else 0
