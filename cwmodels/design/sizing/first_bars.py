"""Steps 6 to 8 of Turgeon's (2011) initial sizing: a first estimate of the bars."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from cwmodels.analysis.elastic.unit_response import UnitResponse
from cwmodels.builders.elastic import ElasticBuilder
from cwmodels.wall.geometry.beam import Beam
from cwmodels.wall.geometry.cross_section import CrossSection
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.schema.materials import root_psi
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import AREA, FORCE, LENGTH, MOMENT, table_of_rows

_GRADE_60 = 60.0  # ksi, for a section that has no bars yet
_LEVER_ARM = 0.8  # of a member's depth, between its two groups of bars
_FLEXURE_PHI = 0.9  # ACI 318-19 21.2.2
_DIAGONAL_PHI = 0.85  # ACI 318-19 21.2.4.4
COMPRESSION_PIER_MOMENT_SHARE = 0.7  # of two equal piers' moment: section 9.4.3, step 3


def coupled_bays(structure: Structure) -> list[bool]:
    """Whether each bay has a beam above the ground."""
    return [any(bay.beams[structure.basement :]) for bay in structure.bays]


def coupling_tensions(structure: Structure) -> np.ndarray:
    """Each pier's tension under load to the right, in units of one bay's total beam shear."""
    return np.diff([0, *coupled_bays(structure), 0])


def _yield_strength(section: CrossSection) -> float:
    """That of the section's largest row of bars."""
    largest = max(section.layers, key=lambda layer: layer.area, default=None)
    return largest.steel.fy if largest else _GRADE_60


def _bar_area(beam: Beam, shear: float) -> float:
    """Of one diagonal group, or of the top or the bottom bars."""
    lever_arm = _LEVER_ARM * beam.depth
    if beam.kind == "conventional":
        moment = shear * beam.span / 2
        return moment / (_FLEXURE_PHI * _yield_strength(beam.section) * lever_arm)
    group = beam.diagonals
    angle = group.angle if group else math.atan(lever_arm / beam.span)
    fy = group.steel.fy if group else _GRADE_60
    return shear / (2 * _DIAGONAL_PHI * fy * math.sin(angle))


def beam_bars(wall: Wall, total_shear: float, thicknesses: list[float]) -> pd.DataFrame:
    """Steps 6 and 7. A concrete beam is as wide as the thinner of its piers' `thicknesses`."""
    rows = []
    for bay, floor, beam, shear in _beam_shears(wall, total_shear):
        width = bar_area = shear_stress = math.nan
        if not beam.shape:
            width = min(thicknesses[bay : bay + 2])
            bar_area = _bar_area(beam, shear)
            shear_stress = shear / (width * beam.depth * root_psi(beam.section.concrete.fc))
        row = {
            "bay": bay + 1,
            "floor": floor + 1,
            "kind": beam.kind,
            "width": width,
            "shear": shear,
            "moment": shear * beam.span / 2,
            "bar_area": bar_area,
            "shear_stress": shear_stress,
        }
        rows.append(row)
    dimensions = {"width": LENGTH, "shear": FORCE, "moment": MOMENT, "bar_area": AREA}
    return table_of_rows(wall.units, rows, dimensions)


def _beam_shears(wall: Wall, total_shear: float) -> Iterator[tuple[int, int, Beam, float]]:
    """Each bay, floor and beam, with its part of the total as the frame of section 9.2 gives it."""
    structure = structure_of(wall)
    beams = structure.beams()
    if not beams:
        return
    frame = ElasticBuilder("turgeon").build(wall)
    elastic_shears = np.abs(UnitResponse(frame, 1).unit["beam_shear"])
    bays = np.array([bay for bay, _, _ in beams])
    is_above_ground = np.array([floor >= structure.basement for _, floor, _ in beams])
    for (bay, floor, beam), elastic in zip(beams, elastic_shears, strict=True):
        # The total is that of the bay's beams above the ground.
        in_total = (bays == bay) & is_above_ground
        if in_total.any():
            floor_shear = total_shear * elastic / elastic_shears[in_total].sum()
            yield bay, floor, beam, floor_shear / structure.bays[bay].per_floor


def _moment_shares(structure: Structure, tensions: np.ndarray) -> np.ndarray:
    """In proportion to inertia, shifted from the pier in tension to that in compression."""
    inertias = np.array([base.inertia for base in structure.bases])
    even_share = 0.5
    weights = inertias * (even_share - (COMPRESSION_PIER_MOMENT_SHARE - even_share) * tensions)
    return weights / weights.sum()


def _end_bar_area(base: CrossSection, direction: int, moment: float, tension: float) -> float:
    """At the stretched end, from moments about the compressed end's bars."""
    lever_arm = _LEVER_ARM * base.length
    to_compressed_edge = base.length - base.centroid if direction > 0 else base.centroid
    to_compressed_bars = to_compressed_edge - (base.length - lever_arm) / 2
    bar_force = max((moment + tension * to_compressed_bars) / lever_arm, 0.0)
    return bar_force / (_FLEXURE_PHI * _yield_strength(base))


def pier_bars(wall: Wall, total_shear: float, pier_moment: float) -> pd.DataFrame:
    """Step 8: the bars at the stretched end of each base, under load in each direction."""
    structure = structure_of(wall)
    rows = []
    for direction, load_side, stretched_end in ((1, "right", "left"), (-1, "left", "right")):
        tensions = direction * coupling_tensions(structure)
        shares = _moment_shares(structure, tensions)
        for index, pier in enumerate(structure.piers):
            moment = shares[index] * pier_moment
            tension = tensions[index] * total_shear - sum(pier.gravity[structure.basement :])
            row = {
                "pier": index + 1,
                "end": stretched_end,
                "load_to_the": load_side,
                "axial_force": tension,
                "moment": moment,
                "bar_area": _end_bar_area(structure.bases[index], direction, moment, tension),
            }
            rows.append(row)
    rows.sort(key=lambda row: (row["pier"], row["end"]))
    dimensions = {"axial_force": FORCE, "moment": MOMENT, "bar_area": AREA}
    return table_of_rows(wall.units, rows, dimensions)
