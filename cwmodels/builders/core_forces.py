"""The forces in a whole pier of a core, summed from those in its legs."""

from typing import NamedTuple

from cwmodels.builders.members import SectionForces, Segment
from cwmodels.engine.signals import ACROSS_LOAD, ALONG_LOAD, Plane, Signal, start_torque, total
from cwmodels.wall.structure import Structure


class AcrossForces(NamedTuple):
    """What `SectionForces` leaves out in a core. Shear and moment have its signs, across the load.

    The torque is about the pier's centroid, and is positive under an anticlockwise twist.
    """

    shear: Signal
    moment: Signal
    torque: Signal


class PierForces(NamedTuple):
    along: SectionForces
    across: AcrossForces


class LegElement(NamedTuple):
    segment: Segment
    element: int
    added_tension: Signal
    """What the leg carries outside its element."""

    def forces(self, plane: Plane | None = None) -> tuple[SectionForces, SectionForces]:
        """At the bottom and the top, in a plane through its node; its own if left out."""
        plane = plane or self.segment.plane
        assert plane is not None
        bottom, top = self.segment.forces(plane.end_forces(self.element))
        axial = bottom.axial + self.added_tension
        return bottom._replace(axial=axial), top._replace(axial=axial)


def pier_forces(structure: Structure, legs: list[LegElement], at_top: bool = False) -> PierForces:
    """At the bottom or the top of one length of a pier. With no legs, they are zero."""
    assert structure.core is not None
    terms: list[list[Signal]] = [[] for _ in range(6)]
    if legs:
        first = legs[0].segment
        centroid = structure.in_model_axes(structure.core.centroid(first.pier, first.story))
    for leg in legs:
        assert leg.segment.leg is not None
        middle = structure.in_model_axes(leg.segment.leg.middle)
        x = middle.x - centroid.x
        y = middle.y - centroid.y
        along = leg.forces(ALONG_LOAD)[at_top]
        across = leg.forces(ACROSS_LOAD)[at_top]
        forces = (
            along.shear,
            along.axial,
            along.moment - along.axial * x,
            across.shear,
            across.moment - along.axial * y,
            across.shear * x - along.shear * y - start_torque(leg.element),
        )
        for listed, force in zip(terms, forces, strict=True):
            listed.append(force)
    sums = [total(listed) for listed in terms]
    return PierForces(SectionForces(*sums[:3]), AcrossForces(*sums[3:]))
