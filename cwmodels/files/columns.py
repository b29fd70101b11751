"""Columns of numbers from text, CSV or a workbook, as spreadsheets save them."""

import csv
import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cwmodels.errors import InputError, choose, located
from cwmodels.files import limits
from cwmodels.files.text import decode, read_bytes

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
_QUANTITY = re.compile(_NUMBER.pattern + r" ?[%A-Za-z/^2]{0,8}")
_DECIMAL_COMMA = r"[-+]?\d+,\d+([eE][-+]?\d+)?"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_NO_VALUE = re.compile(r"nan|-?inf|#?n/?a|#(div/0|value|ref|num|null)!|#name\?", re.I)
_SPOILT = re.compile(rf"{_NO_VALUE.pattern}|(about|approx\.?|ca\.?|[~<>]) ?[-\d.,]+", re.I)
_COMMENT = re.compile(r"\s*(%|//|#(?!N/A|[A-Z/0]+[!?]))")


@dataclass(frozen=True)
class Columns:
    """The rows of numbers in a file, and the text above them."""

    rows: list[list[float]]
    line_numbers: list[int]
    names: list[str]
    preamble: str

    def matrix(self) -> np.ndarray:
        """The rows as one array, refusing a ragged table."""
        width = len(self.rows[0])
        for row, line in zip(self.rows, self.line_numbers, strict=True):
            if len(row) != width:
                cure = "The file may be truncated; download it again or complete the row."
                raise InputError(f"has {len(row)} numbers, not {width}. {cure}", f"line {line}")
        return np.array(self.rows)

    def find(self, pattern: str) -> list[int]:
        """The columns whose heading matches."""
        return [i for i, name in enumerate(self.names) if re.search(pattern, name, re.I)]

    def index(self, column: int | str, key: str) -> int:
        """The position of a column given by heading, or by number from 1."""
        width = len(self.rows[0])
        if not str(column).strip().isdigit():
            return self.names.index(choose("column", column, self.names, key))
        if not 1 <= int(column) <= width:
            raise InputError(f"there is no column {column}. Give 1 to {width}.", key)
        return int(column) - 1


def read_columns(path: str | Path) -> Columns:
    """Read a text, CSV or xlsx file of numbers."""
    data = read_bytes(path, limits.DATA_BYTES)
    with located(path):
        return parse_columns(as_text(data))


def as_text(data: bytes) -> str:
    """The file's text; a workbook's first sheet comes back tab-separated."""
    if not data.startswith(b"PK\x03\x04"):
        return decode(data)
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked <= 5 * limits.DATA_BYTES:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return "\n".join(
                "\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row)
                for row in book.worksheets[0].iter_rows(values_only=True)
            )
    except (zipfile.BadZipFile, KeyError, IndexError, OSError, ValueError, SyntaxError):
        pass
    raise InputError("is a damaged or oversized workbook. Save the sheet as CSV.")


def parse_columns(text: str) -> Columns:
    """Split text into a preamble, headings and rows of numbers. Columns of text are dropped."""
    every = enumerate(unicodedata.normalize("NFKC", text).split("\n"), 1)
    lines = [(number, line) for number, line in every if line.strip(' \t,;|"')]
    body = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    sample = [line for _, line in body if _NUMBER.search(line)][-200:]
    delimiter = _delimiter([line for line in sample if _starts_with_number(line)] or sample)
    cells = [(number, _split(line, delimiter)) for number, line in body]
    dropped = _text_columns([row for _, row in cells[-200:]]) if delimiter != " " else set()
    cells = [(number, _without(row, dropped)) for number, row in cells]
    first = next((i for i, (_, row) in enumerate(cells) if _is_data(row)), None)
    if first is None:
        raise InputError(
            "holds no rows of plain numbers. Put units in the headings, not the cells."
        )
    cells = cells[first:]
    above = [line for number, line in lines if number < cells[0][0]]
    names = _headings(above, delimiter, dropped, len(cells[0][1]))
    if delimiter == "," and not names:
        _refuse_ambiguous_commas([line for number, line in body if number >= cells[0][0]])
    _refuse_grouped_digits(cells)
    rows = [[_number(cell, number) for cell in row] for number, row in cells]
    return Columns(rows, [number for number, _ in cells], names, "\n".join(above))


def _text_columns(rows: list[list[str]]) -> set[int]:
    """The columns that hold no number in any row that has one: remarks, or an empty margin."""
    numeric = [{i for i, cell in enumerate(row) if _QUANTITY.fullmatch(cell)} for row in rows]
    return set(range(max(map(len, rows), default=0))).difference(*numeric)


def _without(row: list[str], dropped: set[int]) -> list[str]:
    return [cell for i, cell in enumerate(row) if i not in dropped] if dropped else row


def _starts_with_number(line: str) -> bool:
    return bool(_NUMBER.match(line.lstrip(' \t,;|"')))


def _delimiter(sample: list[str]) -> str:
    """The separator of the data lines; a space stands for any run of blanks."""
    for mark in ";|\t,":
        if sum(mark in line.strip() for line in sample) <= len(sample) / 2:
            continue
        fields = [field for line in sample for field in line.split()]
        spaced = len(fields) > len(sample) and all(_NUMBER.fullmatch(field) for field in fields)
        if mark == "," and spaced and not any(field.endswith(",") for field in fields):
            return " "
        return mark
    return " "


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        cells = line.split()
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [cell.strip(" \t\"'") for cell in cells]
    while cells and cells[-1] in ("", ";", ","):
        cells.pop()
    return cells


def _is_data(row: list[str]) -> bool:
    """A row with a spoilt cell is data too, so that it is refused and not taken for a title."""
    filled = [cell for cell in row if cell]
    sound = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    spoilt = sum(bool(_SPOILT.fullmatch(cell)) for cell in filled)
    return bool(sound or (spoilt and _NO_VALUE.fullmatch(filled[0]))) and sound + spoilt == len(
        filled
    )


def _headings(above: list[str], delimiter: str, dropped: set[int], width: int) -> list[str]:
    """Column names from the line above the data, joined to a row of units if there is one."""
    names: list[str] = []
    for line in reversed(above[-2:]):
        line = line.lstrip("#%/")
        if delimiter == " ":
            line = re.sub(r"\s+(?=[(\[])", "", line.strip())
        row = (
            [line]
            if width == 1 and delimiter == " "
            else _without(_split(line, delimiter), dropped)
        )
        if len(row) != width or (names and (width == 1 or max(map(len, names)) > 8)):
            break
        names = [f"{a} ({b.strip('()[]')})" for a, b in zip(row, names, strict=False)] or row
    return names


def _refuse_ambiguous_commas(lines: list[str]) -> None:
    if all(re.fullmatch(rf"{_DECIMAL_COMMA}|[-+]?\d+", line.strip()) for line in lines):
        raise InputError(
            f"{lines[-1].strip()!r} could be one number with a decimal comma, or two columns. "
            "Use decimal points, or add a header row that names both columns."
        )


def _refuse_grouped_digits(cells: list[tuple[int, list[str]]]) -> None:
    """1,234 is a decimal only where another value of the file shows that commas are."""
    commas = [(number, cell) for number, row in cells for cell in row if "," in cell]
    points = any("." in cell for _, row in cells for cell in row)
    if commas and (points or all(_GROUPED.fullmatch(cell) for _, cell in commas)):
        number, cell = commas[0]
        problem = f"the comma in {cell[:40]!r} could mark decimals or thousands."
        raise InputError(f"{problem} Use decimal points and no separators.", f"line {number}")


def _number(cell: str, line: int) -> float:
    if _NUMBER.fullmatch(cell):
        value = float(cell.replace(",", ".").lower().replace("d", "e"))
        if abs(value) < float("inf"):
            return value
    what = f"{cell[:40]!r} is not a finite number" if cell else "a cell is empty"
    raise InputError(f"{what}. Correct it or remove the row.", f"line {line}")
