"""What was seen inside the specimens: pier forces, the order of yield, and damage.

Only `lifted_shear` of the `recommended` model was fitted to any of these.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from itertools import combinations

import numpy as np
import pandas as pd

from cwmodels.analysis.elastic.unit_response import UnitResponse
from cwmodels.analysis.pushover.damage import damage_states
from cwmodels.analysis.pushover.result import Pushover
from cwmodels.builders.elastic import ElasticBuilder
from cwmodels.codes.asce7.lateral_force import effective_height
from cwmodels.validation.tables import TURGEON, Quantities, Row, read_csv
from cwmodels.wall.members import BeamAt, Place
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.units import FOOT

# Tables and sections of Turgeon's thesis.
YIELD_ORDER = "2.5"
SHEAR_SHARE = "2.5.3"
PIER_FORCES = "5.1"
REPLACEMENT = "6.5"
DAMAGE_TABLES = ("6.3", "6.4", REPLACEMENT)
PIER_YIELD = "pier_yield_drift_pct"


class _Reading(StrEnum):
    """What a drift at yield means, where observed.csv marks it."""

    UPPER_BOUND = "upper bound"  # the member had yielded by this drift
    BOTH_PIERS = "both piers"  # the later of the two piers' yields


_PIERS = {"tension": 0, "compression": 1}
_SAME_DRIFT_TOLERANCE = 0.031  # relative, between a drift of Table 5.1 and a peak of Table B.2
_NEAR_FAILURE = 0.9  # of the test's largest drift


def _observed(specimen: str, model: str, *tables: str) -> list[Row]:
    return [
        Row(
            TURGEON,
            entry["table"],
            specimen,
            model,
            entry["quantity"],
            entry["unit"],
            measured=float(entry["measured"]),
            note=entry["note"],
        )
        for entry in read_csv("turgeon-2011", "observed")
        if entry["specimen"] == specimen and entry["table"] in tables
    ]


def _filled(rows: list[Row], values: Quantities) -> list[Row]:
    return [row.with_computed(values.get(row.quantity)) for row in rows]


def _pier_index(quantity: str) -> int:
    """The pier of a quantity whose name starts with `tension` or `compression`."""
    return _PIERS[quantity.partition("_")[0]]


def drift_in(quantity: str) -> float:
    """The drift in a name such as `base_shear_at_-0.5`."""
    return float(quantity.rpartition("_")[2])


def _marked(reading: _Reading) -> set[tuple[str, str]]:
    """The specimen and the quantity of each drift that is to be read in this way."""
    entries = read_csv("turgeon-2011", "observed")
    return {(each["specimen"], each["quantity"]) for each in entries if each["reading"] == reading}


def is_upper_bound(rows: pd.DataFrame) -> pd.Series:
    """Whether the test gives only a drift by which the event had happened."""
    bounds = _marked(_Reading.UPPER_BOUND)
    keys = zip(rows["specimen"], rows["quantity"], strict=True)
    return pd.Series([key in bounds for key in keys], index=rows.index, dtype=bool)


def _yield_rows(name: str, model: str, drifts: list[tuple[Place, float]]) -> list[Row]:
    """From each member's drifts at yield. The piers' bases are read as the test's were."""
    first: dict[Place, float] = {}
    for member, drift in sorted(drifts, key=lambda pair: pair[1]):
        first.setdefault(member, drift)
    values = {}
    bases = []
    for member, drift in first.items():
        if isinstance(member, BeamAt):
            values[f"beam_{member.floor}_yield_drift_pct"] = drift
        elif member.story == 1:
            bases.append(drift)
    needed = len(_PIERS) if (name, PIER_YIELD) in _marked(_Reading.BOTH_PIERS) else 1
    if len(bases) >= needed:
        values[PIER_YIELD] = bases[needed - 1]
    return _filled(_observed(name, model, YIELD_ORDER), values)


def _pushover_yield_rows(name: str, run: Pushover) -> list[Row]:
    events = zip(run._events, run.events["drift_pct"], strict=True)
    yields = [(event.member, drift) for event, drift in events if event.event == "yield"]
    return _yield_rows(name, run.model, yields)


def pier_yield_rows(name: str, run: Pushover) -> list[Row]:
    """The drift at pier yield, unless the test gives only a bound on it."""
    if (name, PIER_YIELD) in _marked(_Reading.UPPER_BOUND):
        return []
    return [row for row in _pushover_yield_rows(name, run) if row.quantity == PIER_YIELD]


def shear_share_rows(name: str, run: Pushover) -> list[Row]:
    """The compression pier's share of the base shear, where it was measured."""
    return [row for row in _force_rows(name, run) if row.table == SHEAR_SHARE]


def _measured_shear(wall: Wall, drift: float) -> float | None:
    """The base shear at the test's first peak near a drift."""
    assert wall.measured is not None
    for peak_drift, shear in zip(wall.measured.drift_pct, wall.measured.base_shear, strict=True):
        if abs(peak_drift / drift - 1) < _SAME_DRIFT_TOLERANCE:
            return abs(shear)
    return None


def _at_drift(run: Pushover, values: pd.Series, drift: float) -> float | None:
    reached = abs(drift) <= run.drift_pct[-1]
    return float(np.interp(abs(drift), run.drift_pct, values)) if reached else None


def _force_rows(name: str, run: Pushover) -> list[Row]:
    """The specimens are symmetric, so one push stands for both directions."""
    piers = [pier for _, pier in run.piers.groupby("pier")]
    rows = []
    for row in _observed(name, run.model, PIER_FORCES, SHEAR_SHARE):
        column = "axial_force" if row.table == PIER_FORCES else "shear_share"
        values = piers[_pier_index(row.quantity)][column]
        rows.append(row.with_computed(_at_drift(run, values, drift_in(row.quantity))))
    axial_forces = [row for row in rows if row.table == PIER_FORCES]
    moments = sum((pier["moment"].reset_index(drop=True) for pier in piers), start=0)
    return [*rows, *_moment_rows(axial_forces, run, moments)]


def _moment_rows(forces: list[Row], run: Pushover, moments: pd.Series) -> Iterator[Row]:
    """The base moment in two parts. The test's pier moments are what its couple leaves over."""
    structure = structure_of(run.wall)
    test_drifts = run.wall.measured.drift_pct if run.wall.measured else ()
    for tension, compression in zip(forces[::2], forces[1::2], strict=True):
        drift = drift_in(tension.quantity)
        shear = _measured_shear(run.wall, drift)
        # The last forces were read a step before failure, where Table B.2 has no base shear.
        if shear is None or abs(drift) > _NEAR_FAILURE * max(test_drifts):
            continue
        assert tension.measured is not None and compression.measured is not None
        lever_arm = structure.lever_arm(0) / FOOT
        measured_couple = lever_arm * (tension.measured - compression.measured) / 2
        base_moment = shear * effective_height(structure) / FOOT
        computed_couple = None
        if tension.computed is not None and compression.computed is not None:
            computed_couple = (tension.computed - compression.computed) / 2 * lever_arm
        derived = replace(tension, unit="kip-ft", note="Derived from Tables 5.1 and B.2.")
        yield replace(
            derived,
            quantity=f"axial_couple_at_{drift:+g}",
            computed=computed_couple,
            measured=measured_couple,
        )
        yield replace(
            derived,
            quantity=f"pier_moments_at_{drift:+g}",
            computed=_at_drift(run, moments, drift),
            measured=base_moment - measured_couple,
        )


def pushover_rows(name: str, run: Pushover) -> list[Row]:
    """Sections 2.5 and 4.2, and Tables 5.1 and 6.3 to 6.5, against one nonlinear model."""
    return [*_pushover_yield_rows(name, run), *_force_rows(name, run), *_damage_rows(name, run)]


def _damage_rows(name: str, run: Pushover) -> list[Row]:
    damage = damage_states(run)
    states = {
        f"{row.component}_{row.state}_drift_pct": row.drift_pct
        for row in damage.states.itertuples()
    }
    states["replacement_drift_pct"] = damage.replacement_drift_pct
    predicted = f"Predicted: {damage.replacement_state}."
    return [
        row.with_note(predicted) if row.table == REPLACEMENT and row.computed else row
        for row in _filled(_observed(name, run.model, *DAMAGE_TABLES), states)
    ]


def elastic_rows(name: str, wall: Wall, case: str) -> list[Row]:
    """Each member's yield as if no other had yielded, and pier forces before the test's yield."""
    frame = ElasticBuilder(case).build(wall)
    response = UnitResponse(frame, 1)
    drift_per_kip = 100 * response.flexibility / response.structure.control_height
    ratios = zip(frame.limits, response.gravity_ratios, response.unit_ratios, strict=True)
    yields = [
        (limit.member, drift_per_kip * (1 - gravity_ratio) / ratio_per_kip)
        for limit, gravity_ratio, ratio_per_kip in ratios
        if limit.event == "yield" and ratio_per_kip > 0
    ]
    rows = _yield_rows(name, case, yields)
    if not (wall.measured and wall.measured.yield_drift_pct):
        return rows
    for row in _observed(name, case, PIER_FORCES):
        drift = drift_in(row.quantity)
        shear = _measured_shear(wall, drift)
        if shear and abs(drift) < wall.measured.yield_drift_pct:
            force = response.at(shear)["pier_axial"][_pier_index(row.quantity)]
            rows.append(replace(row, computed=force, note="At the test's base shear."))
    return rows


def _pairs_in_order(rows: pd.DataFrame) -> list[bool]:
    """For each pair of members that the test tells apart, whether the model agrees."""
    members = zip(rows["measured"], rows["computed"].fillna(np.inf), strict=True)
    return [
        (test_a < test_b) == (model_a < model_b) and model_a != model_b
        for (test_a, model_a), (test_b, model_b) in combinations(members, 2)
        if test_a != test_b
    ]


def _pier_yields_first(rows: pd.DataFrame, column: str) -> bool:
    drifts = rows.set_index("quantity")[column].fillna(np.inf)
    return bool(drifts[PIER_YIELD] < drifts.drop(PIER_YIELD).min())


def order_accuracy(comparison: pd.DataFrame) -> pd.DataFrame:
    """How well each model gives the order of yield, and the drift at which each member yields."""
    summary = []
    for model, rows in comparison[comparison["table"] == YIELD_ORDER].groupby("model", sort=False):
        tests = [specimen for _, specimen in rows.groupby("specimen")]
        pairs = [agrees for specimen in tests for agrees in _pairs_in_order(specimen)]
        timed = rows[~is_upper_bound(rows)]
        errors = timed["error_pct"].fillna(np.inf)
        of_beams = timed["quantity"].str.match("beam")
        summary.append(
            {
                "model": model,
                "pairs": len(pairs),
                "pairs_in_order_pct": 100 * np.mean(pairs),
                "tests": len(tests),
                "beam_or_pier_first_right": sum(
                    _pier_yields_first(specimen, "computed")
                    == _pier_yields_first(specimen, "measured")
                    for specimen in tests
                ),
                "beam_drift_median_error_pct": errors[of_beams].median(),
                "beam_drift_median_absolute_pct": errors[of_beams].abs().median(),
                "pier_drift_median_error_pct": errors[~of_beams].median(),
                "pier_drift_median_absolute_pct": errors[~of_beams].abs().median(),
            }
        )
    return pd.DataFrame(summary)


def in_order(rows: pd.DataFrame, column: str) -> str:
    """One specimen's members as they yield: floor numbers, and P for a pier's base."""
    names = rows["quantity"].map(lambda name: "".join(re.findall(r"\d", name)) or "P")
    return ", ".join("=".join(tied) for _, tied in names.groupby(rows[column]))
