"""A core as it is seen from the side: piers and bays, as a plane wall has them."""

from dataclasses import replace

from cwmodels.wall.core.plan import CorePlan, Opening, between, dot, unit_vector
from cwmodels.wall.core.projection import Projected, project
from cwmodels.wall.geometry.cross_section import NO_SECTION, CrossSection
from cwmodels.wall.geometry.plan import Point
from cwmodels.wall.pier_loads import loaded_pier
from cwmodels.wall.structure import BayLine, PierLine, Structure

_DIGITS = 9


def seen_along(structure: Structure, angle: float) -> Structure:
    """The same core, with "to the right" at an angle from x, in degrees."""
    core = structure.core
    assert core is not None
    axis = unit_vector(angle)
    piers = tuple(_pier(structure, core, pier, axis) for pier in range(len(structure.file.pier)))
    bays = tuple(_bay(core, opening, axis) for opening in core.openings)
    return replace(structure, piers=piers, bays=bays, angle=angle)


def _pier(structure: Structure, core: CorePlan, pier: int, axis: Point) -> PierLine:
    """Above its top, a pier has an empty section."""
    stack: list[Projected] = []
    last_sections = None
    for story in range(structure.stories):
        legs = core.legs_of(pier, story)
        sections = [(id(leg), id(leg.sections[story])) for leg in legs]
        if sections == last_sections:
            stack.append(stack[-1])
        elif legs:
            stack.append(project(legs, story, axis))
        else:
            below, left = stack[-1]
            empty = CrossSection(NO_SECTION, 0.0, 0.0, below.concrete, blocks=())
            stack.append(Projected(empty, left + below.centroid))
        last_sections = sections
    return loaded_pier(
        structure.file,
        pier,
        stack=tuple(each.section for each in stack),
        left=tuple(each.left for each in stack),
    )


def _bay(core: CorePlan, opening: Opening, axis: Point) -> BayLine:
    """Beams couple their piers fully along their span, and not at all across it."""
    cosine = round(dot(opening.axis, axis), _DIGITS)
    holders = next(iter(opening.legs.values()), (0, 0))
    piers = [core.legs[leg].pier for leg in holders]
    if dot(between(opening.start, opening.end), axis) < 0:
        piers.reverse()
    left, right = piers
    alignment = 0.0 if left == right else cosine**2
    return BayLine(opening.beams, 1, 0.0, (left, right), alignment)
