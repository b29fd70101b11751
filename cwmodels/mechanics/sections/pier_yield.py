"""The moments about two axes at which a core's pier first yields, under no axial load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwmodels.mechanics.sections.pier_sections import PierFibers
from cwmodels.mechanics.sections.plane_sections import yield_moment
from cwmodels.wall.core.plan import CoreLeg, angle_of
from cwmodels.wall.core.projection import project
from cwmodels.wall.geometry.plan import Point

_DIRECTIONS = 16  # of the neutral axis, from that of each leg


class YieldSide(NamedTuple):
    """The pier yields when the moment that compresses the side towards `normal` is `moment`."""

    normal: Point
    moment: float


def yield_sides(legs: Sequence[CoreLeg], story: int, either_way: bool) -> list[YieldSide]:
    """The sides of the polygon through the yield moments of many neutral axes.

    With `either_way`, each direction is as strong as its opposite, if that is stronger. A straight
    pier has two sides: its weak axis is left out, as in a plane wall.
    """
    axis = legs[0].axis
    if all(leg.is_parallel_to(axis) for leg in legs):
        section = project(legs, story, axis).section
        moments = {sign: yield_moment(section, sign) for sign in (1, -1)}
        if either_way:
            moments = dict.fromkeys(moments, max(moments.values()))
        return [YieldSide(Point(s * axis.x, s * axis.y), moment) for s, moment in moments.items()]

    from scipy.spatial import ConvexHull

    step = 360 / _DIRECTIONS
    starts = {round(angle_of(leg.axis) % step, 4) % step for leg in legs}
    fibers = PierFibers(legs, story)
    angles = [start + step * index for start in sorted(starts) for index in range(_DIRECTIONS)]
    points = np.array([m for angle in angles if (m := fibers.facing(angle).yield_moments(0.0))])
    if either_way:
        points = np.vstack((points, -points))
    sides = ConvexHull(points).equations.tolist()
    return [YieldSide(Point(x, y), -offset) for x, y, offset in sides]
