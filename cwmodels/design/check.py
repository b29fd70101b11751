"""One line of a calculation sheet."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from cwmodels.wall.units import Dimension, System


@dataclass(frozen=True)
class Check:
    """Passes when the demand is within the capacity. Values are in inside units.

    With no capacity the line only reports; with no demand it could not be checked.
    """

    check: str
    clause: str
    demand: float | None
    capacity: float | None
    dimension: Dimension | None = None
    remark: str = ""

    @property
    def ratio(self) -> float | None:
        if self.demand is None or self.capacity is None:
            return None
        if self.capacity <= 0:
            return float("inf") if self.demand > 0 else 0.0
        return self.demand / self.capacity

    @property
    def verdict(self) -> str:
        if self.ratio is None:
            return "not checked" if self.demand is None else "info"
        return "pass" if self.ratio <= 1 + 1e-9 else "FAIL"


def governing(checks: Iterable[tuple[str, Check]]) -> list[tuple[str, Check]]:
    """The worst member for each check of each section. Members are named "section: place"."""
    worst: dict[tuple[str, str], tuple[str, Check]] = {}
    for member, check in checks:
        key = (member.rpartition(": ")[0], check.check)
        if key not in worst or _severity(check) > _severity(worst[key][1]) * (1 + 1e-9):
            worst[key] = (member, check)
    return list(worst.values())


def _severity(check: Check) -> float:
    return check.ratio or (check.demand or 0.0) * (check.capacity is None)


def check_table(checks: Iterable[tuple[str, Check]], units: System) -> pd.DataFrame:
    rows = []
    for member, check in checks:
        size = check.dimension.size(units) if check.dimension else 1.0
        demand, capacity = (None if x is None else x / size for x in (check.demand, check.capacity))
        unit = check.dimension.label(units) if check.dimension else ""
        row = (member, check.check, check.clause, demand, capacity, unit, check.ratio)
        rows.append((*row, check.verdict, check.remark))
    columns = [
        "member",
        "check",
        "clause",
        "demand",
        "capacity",
        "unit",
        "ratio",
        "verdict",
        "remark",
    ]
    return pd.DataFrame(rows, columns=columns).astype(
        dict.fromkeys(("demand", "capacity", "ratio"), float)
    )
