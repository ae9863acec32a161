"""Whatever a file holds, it gives a result or one of our errors."""

import contextlib
import gzip
import io
import json
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plant.reading import describe, read_series, source
from units.core import InputError

SAMPLES = [
    b"# note\ntime,power [MW]\n2024-03-31 00:00,1.5\n2024-03-31 01:00,2\n2024-03-31 03:00,\n2024-03-31 04:00,4\nSum,7",
    b'Title\nDate;Hour;"P";x\n;;kWh;\n13/01/24;1;1.234,5;a\n13/01/24;2;7;b\n13/01/24;24;8;c\n',
    b"fiscal year,month,export_gwh\n2079/80,Shrawan,1\n2079/80,Bhadra,2\n2079/80,Ashadh,3\n",
    b"year  doy  hour  flow (cfs)\n2024  1  0  5\n2024  1  100  6\n",
    b"Unit: GWh\nitem,year,Jan,Feb,Mar,Apr,May,Jun,Sum\nA,2020,1,2,,4,5,6,18\n,2021,1,2,3,4,5,6,21\n",
    b"date,period,value,unit\n2024-01-01,47,1,MW\n,48,2,kW\n,1,2,kW\n2024-01-02,2,3,MW\n",
    b"timestamp\tP/W\n1700000000\t1\n1700000060\t2\n1700000121\t3\n",
]
PIECES = [
    *(bytes([byte]) for byte in b'\n\r,;\t" #-.:/0129e[]\x00\xff\x1f'),
    b"",
    b"9999",
    b"Jan",
    b"+01:00",
    b"\xc3\xa4",
]


def read_or_refuse(folder, content, **options):
    (path := folder / "any.csv").write_bytes(content)
    with contextlib.suppress(InputError):
        series = read_series(path, **options)
        assert (series.durations > 0).all()
        assert series.values.shape == series.durations.shape
        json.dumps(describe(series).to_dict(), allow_nan=False)


def book_bytes(**cells):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["time", "power [MW]"], ["2024-01-01", 1], ["2024-01-02", 2]]:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(buffer)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("bytes")


@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(
    st.one_of(st.sampled_from([*SAMPLES, book_bytes()]), st.binary()),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4),
    st.sampled_from([{}, {"unit": "MW", "step": "1 h"}, {"duplicates": "last", "stamps": "end"}, {"select": "A"}]),
)
def test_any_bytes(folder, content, edits, options):
    for share, length, piece in edits:
        at = int(share * len(content))
        content = content[:at] + piece + content[at + length :]
    read_or_refuse(folder, content, **options)


def test_large_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(source.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 2000 MB"):
        read_series(path)


def test_too_many_rows(read):
    with pytest.raises(InputError, match="limit of 30,000,000 rows"):
        read(b"\n" * (source.MAX_ROWS + 1))


def test_too_many_values_under_times_across_the_top(read, monkeypatch):
    table = "Unit: MW\nyear,Jan,Feb,Mar,Apr,May,Jun\n2020,1,2,3,4,5,6\n2021,1,2,3,4,5,6\n"
    monkeypatch.setattr("plant.reading.unfolding.MAX_ROWS", 11)
    with pytest.raises(InputError, match="limit of 11 values"):
        read(table)


def test_mistyped_year_does_not_fill_the_memory(read):
    with pytest.raises(InputError, match=r"line 4.*limit of 30,000,000 steps"):
        read("time,p [W]\n2024-01-01 00:00,1\n2024-01-01 00:01,1\n2204-01-01 00:02,1\n")


def test_workbook_that_unpacks_too_far(read):
    buffer = io.BytesIO(book_bytes())
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr("xl/padding.xml", b"")
        archive.getinfo("xl/padding.xml").file_size = source.MAX_UNPACKED_BYTES + 1
    with pytest.raises(InputError, match="unpacks to more than the limit of 500 MB"):
        read(buffer.getvalue())


def test_workbook_with_a_cell_in_the_far_corner(read):
    assert read(book_bytes()).rows == 2
    with pytest.raises(InputError, match="Delete stray cells"):
        read(book_bytes(XFD1048576=1))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"encoding": "rot13"}, "--encoding"),
        ({"delimiter": "::"}, "--delimiter"),
        ({"timezone": "../Berlin"}, "no time zone"),
        ({"date_order": "day"}, "--date-order: "),
        ({"step": "60"}, "--step: .* has no unit"),
        ({"unit": "horses"}, "not a known unit"),
        ({"column": "powr [MW]"}, r'Did you mean "power \[MW\]"'),
        ({"time_column": "clock"}, "no column"),
    ],
)
def test_bad_option(read, option, message):
    with pytest.raises(InputError, match=message):
        read(SAMPLES[0], **option)


def archive_of(part):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(part, "")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "an xls workbook.*Save it as xlsx"),
        (archive_of("content.xml"), "an ods workbook.*Save it as xlsx"),
        (archive_of("data.csv"), "Unpack it"),
        (gzip.compress(SAMPLES[0]), "Unpack it"),
        (b"%PDF-1.7\n1 0 obj", "a PDF"),
        (b"<html><table><tr><td>2024-01-01</td><td>5</td></tr>", "HTML or XML"),
        (b'{\n "time": ["2024-01-01"],\n "p": [1]}', "JSON"),
    ],
    ids=["xls", "ods", "zip", "gzip", "pdf", "html", "json"],
)
def test_other_format_is_named_with_its_remedy(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_too_many_columns(read):
    with pytest.raises(InputError, match="line 2.*limit of 2,000 columns"):
        read("time,p [W]\n2024-01-01" + ",1" * source.MAX_COLUMNS)
