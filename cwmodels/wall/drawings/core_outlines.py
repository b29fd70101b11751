"""A core's legs and beams as they are seen from the side."""

from collections.abc import Callable

import numpy as np

from cwmodels.wall.core.plan import CentreLine, dot, unit_vector
from cwmodels.wall.members import BeamAt, LegAt, Place
from cwmodels.wall.structure import Structure


def core_outlines(structure: Structure, sway: Callable[[float], float]) -> dict[Place, np.ndarray]:
    """The corners of each story of each leg, and of each beam, seen along `structure.angle`."""
    core = structure.core
    assert core is not None
    axis = unit_vector(structure.angle)
    feet = (0.0, *structure.levels)

    def outline(line: CentreLine, thickness: float, bottom: float, top: float) -> np.ndarray:
        places = [dot(corner, axis) for corner in line.outline(thickness)]
        left = min(places)
        right = max(places)
        corners = ((left, bottom), (right, bottom), (right, top), (left, top))
        return np.array([(x + sway(z), z) for x, z in corners])

    outlines: dict[Place, np.ndarray] = {}
    for leg in core.legs:
        for story, section in leg.sections.items():
            place = LegAt(leg.pier + 1, story + 1, leg.number)
            outlines[place] = outline(leg, section.web_thickness, feet[story], feet[story + 1])
    for bay, floor, beam in structure.beams():
        top = structure.levels[floor]
        width = beam.section.web_thickness
        outlines[BeamAt(bay + 1, floor + 1)] = outline(
            core.openings[bay], width, top - beam.depth, top
        )
    return outlines
