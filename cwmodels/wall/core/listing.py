"""A core's piers and legs as users see them: names, numbers and ranges of stories."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import TYPE_CHECKING

from cwmodels.wall.structure import Structure
from cwmodels.wall.units import LENGTH, System, table_of_rows

if TYPE_CHECKING:
    import pandas as pd

_LENGTHS = ("start_x", "start_y", "end_x", "end_y", "length")


def pier_label(structure: Structure, pier: int) -> str:
    """Such as "pier 1 (west)". `pier` counts from 0."""
    name = structure.file.pier[pier].name
    return f"pier {pier + 1} ({name})" if name else f"pier {pier + 1}"


def story_ranges(stories: Iterable[int]) -> str:
    """Stories that count from 0, as a file gives them: "1-8, 12"."""
    numbers = enumerate(sorted({story + 1 for story in stories}))
    ranges = []
    for _, run in groupby(numbers, key=lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        ranges.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(ranges)


def leg_table(structure: Structure, units: System) -> pd.DataFrame:
    """A row for each leg, under the numbers by which results are reported."""
    rows = [
        {
            "pier": leg.pier + 1,
            "name": structure.file.pier[leg.pier].name,
            "leg": leg.number,
            **dict(zip(_LENGTHS, (*leg.start, *leg.end, leg.length), strict=True)),
            "stories": story_ranges(leg.sections),
        }
        for leg in structure.require_core("legs").legs
    ]
    return table_of_rows(units, rows, dict.fromkeys(_LENGTHS, LENGTH))
