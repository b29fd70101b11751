"""The layouts that record files come in. Each parser reports only what its file states."""

import re
from dataclasses import dataclass

import numpy as np

from cwmodels.errors import InputError
from cwmodels.files.columns import Columns, parse_columns

_FLOAT = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
# Fixed-width values run together: "1.2E-03-4.5E-03", or "1.2E-034.5E-03" with no sign between.
_PACKED = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?(?:\d{2}(?=\d?\.)|\d+))?")
_UNIT = r"(?:(?:mm|cm|m|in|inch|ft) ?/ ?s(?:ec)? ?(?:\^ ?2|\*\*2|2|²|/ ?s(?:ec)?)|gal|%g|mg|g)"
_PEER_NEW = re.compile(rf"npts\s*[=:]?\s*(\d+)[\s,;\"]*dt\s*[=:]?\s*({_FLOAT})", re.I)
_PEER_OLD = re.compile(rf"^[\s\"]*(\d+)[\s,;]+({_FLOAT})[\s,;\"]+npts", re.I)


@dataclass(frozen=True)
class Parsed:
    values: np.ndarray
    unit: str | None
    dt: float | None


def parse_record(text: str, column: int | str | None, dt_given: bool) -> Parsed:
    """Recognise the layout by its content, whatever the file is called."""
    lines = text.split("\n")
    head = "\n".join(lines[:200])
    if re.search(r"^\W*SAMPLING_INTERVAL_S\s*:", head, re.I | re.M):
        return _esm(lines)
    if re.search(r"^\W*Sampling\s+Freq", head, re.I | re.M):
        return _knet(lines)
    for index, line in enumerate(lines[:200]):
        if found := _PEER_NEW.search(line) or _PEER_OLD.search(line):
            header = "\n".join(lines[:index])
            _refuse_other_quantity(header)
            values = _values(lines, index + 1, int(found[1]))
            return Parsed(values, stated_unit(header), _float(found[2]))
    return _plain(parse_columns(text), column, dt_given)


def stated_unit(header: str) -> str | None:
    """A unit of acceleration that a header or a column heading names."""
    before = r"(?:units?\s*(?:of|are|[:=])?|\bin|[(\[_]|acc[a-z]*\.?,?)\s*"
    found = {m.lower() for m in re.findall(rf"{before}({_UNIT})(?![\w/^])", header, re.I)}
    return found.pop() if len(found) == 1 else None


def _float(text: str) -> float:
    return float(text.replace(",", ".").lower().replace("d", "e"))


def _refuse_other_quantity(header: str) -> None:
    """Refuse a header that says it holds velocities or displacements, and not accelerations."""
    header = re.sub(r"(?i)peak\s+\w+|(shear.wave|initial)\s+\w+", "", header)
    if re.search(r"(?i)(?<![a-z])acc", header) and not re.search(r"(?i)(ity|ment) time", header):
        return
    for pattern, kind in ((r"vel(ocity)?", "velocity"), (r"disp?(l|lacement)?", "displacement")):
        if re.search(rf"(?i)(?<![a-z]){pattern}(?![a-z])", header):
            raise other_quantity(kind)


def other_quantity(kind: str) -> InputError:
    return InputError(f"is a {kind} record, not acceleration. Use the acceleration file (.AT2).")


def _values(lines: list[str], start: int, expected: int | None) -> np.ndarray:
    """Every number from a line on, however many to the line, checked against the header's count."""
    values: list[float] = []
    body = lines[start:]
    decimal_points = any("." in line for line in body[:50])
    for number, line in enumerate(body, start + 1):
        line = line.replace(",", " ") if decimal_points else line
        if _PACKED.sub("", line).strip(' \t;,"'):
            if len(values) == expected:
                break
            if not "".join(lines[number:]).strip():
                continue  # a last line cut in mid-number: the count below reports it
            raise InputError(f"{line.strip()[:40]!r} is not a row of numbers.", f"line {number}")
        values += map(_float, _PACKED.findall(line))
    if expected is not None and len(values) < expected:
        problem = f"is truncated: the header promises {expected} points but it holds {len(values)}."
        raise InputError(f"{problem} Download it again.")
    if expected is not None and any(values[expected:]):
        raise InputError(f"holds {len(values)} points, but its header says {expected}. Correct it.")
    return np.array(values[:expected])


def _header_number(header: str, pattern: str, label: str) -> list[float]:
    found = re.search(pattern.replace("#", f"({_FLOAT})"), header, re.I)
    if not found or not all(map(_float, found.groups())):
        raise InputError("is missing from the header, or zero. Download the file again.", label)
    return [_float(group) for group in found.groups()]


def _split_header(lines: list[str]) -> tuple[str, int]:
    numeric = (i for i, line in enumerate(lines) if re.fullmatch(r"[-+\s\d.,;eE]*\d[\s,;]*", line))
    start = next(numeric, len(lines))
    return "\n".join(lines[:start]), start


def _esm(lines: list[str]) -> Parsed:
    header, start = _split_header(lines)
    kind = re.search(r"DATA_TYPE\s*:\s*(.*)", header, re.I)
    if kind and "spectrum" in kind[1].lower():
        raise other_quantity("spectrum")
    _refuse_other_quantity(kind[1] if kind else "")
    (dt,) = _header_number(header, r"SAMPLING_INTERVAL_S\s*:\s*#", "SAMPLING_INTERVAL_S")
    (count,) = _header_number(header, r"NDATA\s*:\s*#", "NDATA")
    unit = re.search(r"^\s*UNITS\s*:[ \t]*(\S+)", header, re.I | re.M)
    return Parsed(_values(lines, start, int(count)), unit[1] if unit else None, dt)


def _knet(lines: list[str]) -> Parsed:
    header, start = _split_header(lines)
    (rate,) = _header_number(header, r"Sampling\s+Freq\S*\s+#", "Sampling Freq")
    (duration,) = _header_number(header, r"Duration\s+Time\S*\s+#", "Duration Time")
    gal, counts = _header_number(header, r"Scale\s+Factor\s+#\s*\(gal\)\s*/\s*#", "Scale Factor")
    values = _values(lines, start, round(rate * duration))
    return Parsed((values - values.mean()) * gal / counts, "gal", 1 / rate)


def _plain(table: Columns, column: int | str | None, dt_given: bool) -> Parsed:
    found = re.search(
        rf"(?i)\b(?:dt|time\s*step)\s*(?:\(s\))?\s*[=:]\s*({_FLOAT})\s*(ms)?", table.preamble
    )
    dt = _float(found[1]) / (1000 if found[2] else 1) if found else None
    first = np.array([row[0] for row in table.rows])
    width, timed = len(table.rows[0]), table.find(r"time|^t\b")
    if width > 1 and not timed and len(first) > 2 and np.mean(np.diff(first) >= 0) > 0.95:
        timed = [0]
    if width > 1 and not timed and str(column).lower() in ("none", "all"):
        _refuse_other_quantity(table.preamble)
        return Parsed(_wrapped(table, column), stated_unit(table.preamble), dt)
    matrix = table.matrix()
    candidates = [i for i in range(width) if i not in timed[:1]] or [0]
    named = [i for i in table.find("acc") if i in candidates] or candidates
    if column is None and len(named) > 1:
        raise InputError(f"has {len(named)} columns of values. Choose one with --column (from 1).")
    index = named[0] if column is None else table.index(column, "--column")
    heading = table.names[index] if table.names else ""
    _refuse_other_quantity(heading if len(candidates) > 1 else table.preamble)
    if timed and width > 1:
        if index == timed[0]:
            raise InputError("is the time column. Choose a column of accelerations.", "--column")
        in_ms = bool(table.names and re.search(r"(?i)\bms(ec)?\b", table.names[timed[0]]))
        step = _even_step(matrix[:, timed[0]], table.line_numbers) / (1000 if in_ms else 1)
        dt = None if step == 1 and dt_given else step  # a column of sample numbers
    return Parsed(matrix[:, index], stated_unit(heading) or stated_unit(table.preamble), dt)


def _wrapped(table: Columns, column: int | str | None) -> np.ndarray:
    """Values that run across each line, unless the columns look like separate channels."""
    values = np.array([value for row in table.rows for value in row])
    width = len(table.rows[0])
    if column is None and len(table.rows[-1]) == width and len(values) > 2 * width:
        down, across = np.abs(values[width:] - values[:-width]), np.abs(np.diff(values))
        if table.names or down.mean() < 0.9 * across.mean():
            raise InputError(
                f"has {width} columns that look like separate channels. Choose one with "
                "--column (from 1), or give --column all to read the values across each line."
            )
    return values


def _even_step(time: np.ndarray, line_numbers: list[int]) -> float:
    if len(time) < 2:
        raise InputError("holds a single point. The file may be truncated.")
    step = float(time[-1] - time[0]) / (len(time) - 1)
    # Times are often rounded, so judge each against the even grid, not against its neighbour.
    if step <= 0 or np.abs(time - time[0] - step * np.arange(len(time))).max() > 0.15 * step:
        steps = np.diff(time)
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        problem = f"uneven time steps: {steps[worst]:g} s here, {np.median(steps):g} s elsewhere."
        raise InputError(f"{problem} Resample it at one step.", f"line {line_numbers[worst + 1]}")
    return float(f"{step:.6g}")
