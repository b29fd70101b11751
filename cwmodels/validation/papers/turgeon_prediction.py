"""Turgeon's own elastic results for one of his specimens."""

from collections.abc import Sequence

import pandas as pd

from cwmodels.analysis.elastic.static import YIELD_KEYS
from cwmodels.stiffness.case import StiffnessCase
from cwmodels.stiffness.cases import SEVEN_CASES, stiffness_case
from cwmodels.validation.tables import Row, published
from cwmodels.wall.model import Wall
from cwmodels.wall.reader import bundled_walls, load


def why_no_prediction(wall: Wall) -> str | None:
    """Why a specimen's `thesis_prediction` is empty; None for a wall that is not his."""
    if wall.is_core or not wall.measured or "Turgeon" not in wall.reference:
        return None
    names = {row.specimen for row in published("turgeon-2011", "first_yield")}
    if any(load(name) == wall for name in bundled_walls() if name not in names):
        return "Turgeon's Tables 7.5 to 7.7 leave this specimen out, so he has no prediction."
    return (
        "Turgeon's own prediction is shown only for a specimen and a case of his Tables 7.5 to "
        "7.7, unchanged, under load to the right."
    )


def _thesis_cells(wall: Wall) -> dict[tuple[str, str], Row]:
    """The published rows of this very wall, by case and quantity."""
    rows = published("turgeon-2011", "first_yield")
    for specimen in dict.fromkeys(row.specimen for row in rows):
        if load(specimen) == wall:
            return {(row.model, row.quantity): row for row in rows if row.specimen == specimen}
    return {}


def thesis_prediction(wall: Wall, cases: Sequence[StiffnessCase], direction: int) -> pd.DataFrame:
    """Tables 7.5 to 7.7, with a row for each case. It has no columns unless the wall, the
    direction and at least one case are the thesis's own, unchanged."""
    cells = _thesis_cells(wall) if wall.measured and direction > 0 else {}
    names = [case.name if is_thesis_case(case) else "" for case in cases]
    if not any((name, "stiffness") in cells for name in names):
        return pd.DataFrame(index=range(len(cases)))
    values = {key: cell.published for key, cell in cells.items()}
    table = pd.DataFrame(
        {f"thesis_{key}": [values.get((name, key)) for name in names] for key in YIELD_KEYS},
        dtype=float,
    )
    table.attrs["units"] = {f"thesis_{key}": cell.unit for (_, key), cell in cells.items()}
    return table


def is_thesis_case(case: StiffnessCase) -> bool:
    """Whether it is one of Turgeon's seven, and not a user's case with the same name."""
    return case.name in SEVEN_CASES and case == stiffness_case(case.name)
