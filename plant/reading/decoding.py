"""From the bytes of a text file to UTF-8 lines whose cells are parted by one control character."""

import codecs
import csv
import io
import re

from plant.reading.kinds import is_comment, is_value
from plant.reading.source import MAX_LINE_BYTES, Source, quoted
from plant.reading.unit_names import known_unit
from units.core.files import unicode_encoding

SEPARATOR = "\x1f"
SPACES = "  "  # stands for any run of two or more
_NAMED = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_WHOLE_LINE = re.compile(rb'(?m)^"((?:[^"\n]|"")*+)"$')
_SAMPLE_BYTES = 30_000
_MAX_LINES_IN_A_CELL = 20
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password. Save it as xlsx without one, or as CSV",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "a compressed file. Unpack it",
    rb"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that as xlsx or CSV",
    rb"(?i)\s*<(?:!doctype|html|table|\?xml)": "HTML or XML. Open it in a spreadsheet, and save it as xlsx or CSV",
    rb'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:[^\n]*(?:\n\s*["{\[]|\s*$)': "JSON. Save the table as CSV or xlsx",
}
_LOOK_ALIKES = {
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2212\u2010\u2011\u2013\u2014", "-"),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),
    "\u2019": "'",
    "\uff08": "(",
    "\uff09": ")",
    "\uff3b": "[",
    "\uff3d": "]",
    "\uff0e": ".",
    "\uff0d": "-",
    **{chr(zero + digit): str(digit) for zero in (0x0966, 0xFF10) for digit in range(10)},  # Devanagari, full width
}


def to_utf8(data: bytes, encoding: str | None, source: Source) -> bytes:
    """The text with plain line ends, spaces, signs and digits."""
    for start, cause in _OTHER_FORMATS.items():
        if re.match(start, data[:1000].removeprefix(codecs.BOM_UTF8)):
            raise source.error(f"this is {cause}.")
    encoding = encoding or unicode_encoding(data) or _code_page(data)
    try:
        if not (data.isascii() and codecs.lookup(encoding).name == "utf-8"):
            data = plain_text(data.decode(encoding)).encode()
    except (LookupError, ValueError):
        raise source.error(
            f"this is not text in the encoding {quoted(encoding)}. Save it as UTF-8, or give "
            f"{source.option('encoding')}."
        ) from None
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data or SEPARATOR.encode() in data:
        raise source.error("this is neither text nor an xlsx workbook. Save the table as CSV or xlsx.")
    return _without_outer_quotes(data)


def _without_outer_quotes(data: bytes) -> bytes:
    """A spreadsheet that took each line for one cell saves it in quotes. Exports guard dates as ="2024-01-31"."""
    top = [line for line in data[:_SAMPLE_BYTES].split(b"\n")[:-1] if line]
    # A delimiter and a date or a word in each, unlike one column of "1,5".
    if top and all(
        _WHOLE_LINE.fullmatch(line) and re.match(rb"(?=.*[,;\t]).*(?:[A-Za-z:/]{2}|\d[-:/]\d)", line) for line in top
    ):
        data = _WHOLE_LINE.sub(lambda line: line[1].replace(b'""', b'"'), data)
    return re.sub(rb'(?<![^\n,;\t])="', b'"', data) if b'="' in data[:_SAMPLE_BYTES] else data


def plain_text(text: str) -> str:
    for odd, plain in _LOOK_ALIKES.items():
        text = text.replace(odd, plain)
    return text


def _code_page(data: bytes) -> str:
    """Western European, unless whole words lie outside ASCII: detectors misjudge a lone ³ or €."""
    sample = data[:_SAMPLE_BYTES]
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(b"\n".join(line for line in sample.splitlines() if not line.isascii())).best():
            return best.encoding
    return "latin-1" if any(unassigned in data for unassigned in b"\x81\x8d\x8f\x90\x9d") else "cp1252"


def choose_delimiter(data: bytes, given: str | None, source: Source) -> str:
    """The delimiter under which most digits fall into numbers and dates; ``SEPARATOR`` for a single column."""
    if given is not None:
        delimiter = _NAMED.get(given.lower(), given)
        if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n\r\0':
            raise source.error(f"{source.option('delimiter')} must be comma, semicolon, tab, space or one character.")
        return delimiter
    pieces = [
        data[start : start + _SAMPLE_BYTES] for start in sorted({0, len(data) // 2 // _SAMPLE_BYTES * _SAMPLE_BYTES})
    ]
    lines = [line for piece in pieces for line in piece.decode(errors="ignore").split("\n")[:400]]
    lines = [line for line in lines if line.strip() and not is_comment(line)]
    scores = {mark: sum(_digits_read(line, mark) for line in lines) for mark in ("\t", ";", "|", ",", SEPARATOR)}
    best = max(scores, key=scores.__getitem__)
    if best == "," and scores[SEPARATOR] >= 0.9 * scores[","]:
        # "12,5" is one number or two. The heading tells.
        first = next((index for index, line in enumerate(lines) if is_value(line.strip('"'))), 0)
        name, comma, rest = lines[first - 1].partition(",")
        is_one = not comma or (known_unit(rest.strip('"')) and not re.search("(?i)time|hour|date|day", name))
        return SEPARATOR if first and is_one else ","
    spaced = {mark: sum(_digits_read(line, mark) for line in lines) for mark in (SPACES, " ")}
    widest = SPACES if spaced[SPACES] >= 0.9 * spaced[" "] else " "
    return widest if spaced[widest] > 2 * scores[best] else best


def _digits_read(line: str, delimiter: str) -> int:
    if delimiter in (SPACES, " "):
        cells = re.split(f"{delimiter}+", line.strip())
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    if len(cells) < 2 and delimiter != SEPARATOR:
        return 0
    return sum(len(re.sub(r"\D", "", cell)) for cell in cells if is_value(cell))


def separate(data: bytes, delimiter: str, source: Source) -> bytes:
    """The text without its quoting, with ``SEPARATOR`` between cells. Every row stays on its line."""
    if delimiter in (SPACES, " "):
        data = re.sub(rb"(?m)^ +|(?<! ) ++$", b"", data.replace(b"\t", b"  "))
        # A unit in brackets stays with the name before it.
        data = re.sub(rb'("[^"\n]*")|(?<! )' + delimiter.encode() + rb"++(?![\[(])", _part_unquoted, data)
        delimiter = SEPARATOR
    quoted_end = (data.find(b"\n", data.rfind(b'"')) + 1 or len(data)) if b'"' in data else 0
    head = _unquote(data[:quoted_end].decode(), delimiter, source).encode()
    return head + data[quoted_end:].replace(delimiter.encode(), SEPARATOR.encode())


def _part_unquoted(match: re.Match[bytes]) -> bytes:
    return match[1] or SEPARATOR.encode()


def _unquote(text: str, delimiter: str, source: Source) -> str:
    lines = (line.replace('"', "'") if line[0] == "#" else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    out, done = io.StringIO(), 0
    unclosed = "a quotation mark opens here and is not closed. Close it or remove it."
    try:
        for cells in reader:
            row = SEPARATOR.join(cells)
            if "\n" in row:
                swallows_rows = re.search(rf"\n\d[^\n{SEPARATOR}]*{re.escape(delimiter)}", row)
                if swallows_rows or row.count("\n") > _MAX_LINES_IN_A_CELL:
                    raise source.error(unclosed, done + 1)
                row = row.replace("\n", " ") + "\n" * (reader.line_num - done - 1)
            out.write(row + "\n")
            done = reader.line_num
    except csv.Error:
        raise source.error(f"a cell is longer than {MAX_LINE_BYTES:,} bytes, or {unclosed}", done + 1) from None
    return out.getvalue()
