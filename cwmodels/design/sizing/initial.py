"""Turgeon's (2011) initial sizing of the piers' thickness."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from cwmodels.codes.aci318_19 import shear
from cwmodels.codes.asce7.lateral_force import effective_height
from cwmodels.design.sizing.first_bars import beam_bars, coupled_bays, coupling_tensions, pier_bars
from cwmodels.drawing.style import bars, finish
from cwmodels.errors import InputError, located, require_between
from cwmodels.results import Plots, Result, quantity
from cwmodels.theory.seismic_force import base_shear_or_code, code_shear_notes
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.plane_only import require_plane_wall
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FORCE, LENGTH, labelled, table_of_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


# Section 9.1.
_USUAL_COUPLING = 0.4
_LEAST_ADVISED_COUPLING = 0.2
_GREATEST_ADVISED_COUPLING = 0.5
_AXIAL_LOAD_RATIO = 0.2  # of the squash load
_PIER_STRESS_LIMIT = 7  # times √f'c psi, with the whole base shear on one pier

_BEAM_STRESS_LIMIT = 10  # times √f'c psi: ACI 318-19 18.10.7.4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sizing(Result):
    """The piers' thickness and a first estimate of the bars, by Turgeon's section 9.1.

    Attributes:
        degree_of_coupling: The fraction of the base moment given to the piers' axial forces.
        base_shear: The design base shear (kip or kN).
        total_beam_shear: The beams' shear in each bay that has beams, summed over the height (kip
            or kN).
        piers: A table of each pier's web `thickness` as given, that `for_axial_load`, that
            `for_shear`, and the larger of the two as `needed` (in or mm).
        beams: A table of one beam a floor: its `width`, its share of the total shear, its end
            moment, and the `bar_area` (in² or mm²) of one diagonal group, or of its top or bottom.
            Its `shear_stress`, at that width, is a multiple of √f'c psi.
        pier_bars: A table of each end of each pier's base: the axial force (tension positive) and
            the moment that stretch it, and the `bar_area` that it needs (in² or mm²).
    """

    degree_of_coupling: float
    base_shear: float = quantity(FORCE)
    total_beam_shear: float = quantity(FORCE)
    piers: pd.DataFrame
    beams: pd.DataFrame
    pier_bars: pd.DataFrame

    def _plots(self) -> Plots:
        return {"thickness": self._draw_thickness}

    def _draw_thickness(self, ax: Axes) -> None:
        labels = {
            "thickness": "given",
            "for_axial_load": "for axial load",
            "for_shear": "for shear",
        }
        bars(ax, self.piers, labels)
        finish(ax, "Pier", labelled("Web thickness", LENGTH, self.units), self.name)


def initial_sizing(
    wall: Wall, base_shear: float | None = None, degree_of_coupling: float = 0.4
) -> Sizing:
    """Find the web thickness that each pier needs, and estimate the beams' and piers' bars.

    This is the procedure of Turgeon (2011), section 9.1. A pier keeps its length and proportions.
    The bars are for strength alone, at the section's own yield strength or else at 60 ksi.

    Args:
        wall: The wall, which needs no reinforcement.
        base_shear: The design base shear, in the wall's units (kip or kN). If left out, it is ASCE
            7's, from the wall's `[seismic]` table.
        degree_of_coupling: The fraction of the base moment that the piers' axial forces are to
            carry. Turgeon advises 0.2 to 0.5. A wall with no beams gets 0, and a pinned one 1.

    Returns:
        A `Sizing`, with the thicknesses in `piers` (in or mm), the `total_beam_shear` (kip or
        kN) that gives this coupling, and the bar areas in `beams` and `pier_bars`.

    Example:
        print(cw.initial_sizing(cw.load("turgeon-cw1"), base_shear=80).piers)
    """
    require_plane_wall(wall, "the initial sizing")
    require_between("degree_of_coupling", degree_of_coupling, 0, 1)
    structure = structure_of(wall)
    with located(wall.source):
        demand = base_shear_or_code(wall, base_shear)
        if demand is None:
            raise InputError("is needed. Give it, or add a [seismic] table.", "base_shear")
    coupling, coupling_notes = _possible_coupling(structure, degree_of_coupling)
    beam_shear = _total_beam_shear(structure, demand, coupling)
    pier_moment = (1 - coupling) * demand * effective_height(structure)
    thicknesses = [row["needed"] for row in _thickness_rows(structure, demand, beam_shear)]
    beams = beam_bars(wall, beam_shear, thicknesses)
    notes = (
        *code_shear_notes(wall, base_shear),
        *coupling_notes,
        *_overstress_notes(beams),
        "The bar areas are first estimates, without the code's minimum steel.",
    )
    return Sizing(
        name=wall.name,
        units=wall.units,
        notes=notes,
        degree_of_coupling=coupling,
        base_shear=FORCE.express(demand, wall.units),
        total_beam_shear=FORCE.express(beam_shear, wall.units),
        piers=thickness_table(wall, demand, coupling),
        beams=beams,
        pier_bars=pier_bars(wall, beam_shear, pier_moment),
    )


def _possible_coupling(structure: Structure, wanted: float) -> tuple[float, list[str]]:
    """The degree of coupling that the wall can have, and what to say of it."""
    if not any(coupled_bays(structure)):
        return 0.0, ["The wall has no beams above the ground, so its degree of coupling is 0."]
    if structure.pinned and not structure.basement:
        return 1.0, ["A pinned base takes no moment, so a degree of coupling of 1 is used."]
    if not _LEAST_ADVISED_COUPLING <= wanted <= _GREATEST_ADVISED_COUPLING:
        return wanted, ["Turgeon advises a degree of coupling of 0.2 to 0.5."]
    return wanted, []


def _overstress_notes(beams: pd.DataFrame) -> list[str]:
    if beams.empty:
        return []
    overstressed = beams[beams["shear_stress"] > _BEAM_STRESS_LIMIT]
    if overstressed.empty:
        return []
    floors = ", ".join(map(str, sorted(set(overstressed["floor"]))))
    largest = overstressed["shear_stress"].max()
    return [
        f"At the width shown, the beams' shear passes {_BEAM_STRESS_LIMIT}√f'c (floors: {floors}), "
        f"and reaches {largest:.1f}√f'c. No bars can carry that: widen or "
        "deepen the beams, or lower the coupling."
    ]


def _total_beam_shear(structure: Structure, base_shear: float, coupling: float) -> float:
    """In each coupled bay, so that the piers' axial forces carry their part of the base moment."""
    bays = [bay for bay, is_coupled in enumerate(coupled_bays(structure)) if is_coupled]
    if not bays:
        return 0.0
    lever_arm = sum(structure.lever_arm(bay) for bay in bays)
    return coupling * base_shear * effective_height(structure) / lever_arm


def _thickness_rows(
    structure: Structure, base_shear: float, beam_shear: float
) -> list[dict[str, float]]:
    tensions = coupling_tensions(structure)
    rows = []
    for index, (pier, base) in enumerate(zip(structure.piers, structure.bases, strict=True)):
        thickness = base.web_thickness / base.webs
        gravity = sum(pier.gravity[structure.basement :])
        compression = beam_shear * abs(int(tensions[index])) + gravity
        for_axial_load = thickness * compression / (_AXIAL_LOAD_RATIO * base.squash_load)
        for_shear = thickness * base_shear / shear.shear_stress_limit(base, _PIER_STRESS_LIMIT)
        row = {
            "pier": index + 1,
            "thickness": thickness,
            "for_axial_load": for_axial_load,
            "for_shear": for_shear,
            "needed": max(for_axial_load, for_shear),
        }
        rows.append(row)
    return rows


def thickness_table(
    wall: Wall, base_shear: float, degree_of_coupling: float = _USUAL_COUPLING
) -> pd.DataFrame:
    """The `piers` of a `Sizing`, for a base shear in kips."""
    structure = structure_of(wall)
    coupling, _ = _possible_coupling(structure, degree_of_coupling)
    beam_shear = _total_beam_shear(structure, base_shear, coupling)
    rows = _thickness_rows(structure, base_shear, beam_shear)
    lengths = ("thickness", "for_axial_load", "for_shear", "needed")
    return table_of_rows(wall.units, rows, dict.fromkeys(lengths, LENGTH))
