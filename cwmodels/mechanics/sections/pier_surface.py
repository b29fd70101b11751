"""The P-M-M surface of a core's pier at nominal strength, in inside units."""

import numpy as np
from shapely import LineString

from cwmodels.mechanics.sections.curves import nominal_points
from cwmodels.mechanics.sections.pier_sections import PierFibers
from cwmodels.wall.core.plan import angle_of, unit_vector

_ANGLE_STEP = 10  # degrees
_NEAR_A_LEG = (-5, -2, 0, 2, 5)  # degrees; the moment turns fastest as a leg nears the neutral axis
_ANGLE_DIGITS = 3
_LOADS = 41
_SMALLEST_FOLD = 0.002  # of the surface's width
_ROUND_OFF = 1e-9  # of the greatest moment


def strength_surface(fibers: PierFibers, load: float) -> np.ndarray:
    """Rows of angle, compression and the two moments, by load and then by angle.

    Every angle has the same loads. Zero and `load` are among them, if the pier can carry them.
    """
    angles = _angles(fibers)
    meridians = []
    for angle in angles:
        bent = fibers.facing(angle)
        points = nominal_points(bent, bent.resultants)
        # Softening concrete can make the load dip while the neutral axis deepens.
        meridians.append(points[points[:, 0] >= np.maximum.accumulate(points[:, 0])])
    least = meridians[0][0, 0]
    greatest = min(points[-1, 0] for points in meridians)
    loads = np.unique([*np.linspace(least, greatest, _LOADS), 0.0, load])
    loads = loads[(least <= loads) & (loads <= greatest)]

    rows = np.empty((len(loads), len(angles), 4))
    rows[..., 0] = angles
    rows[..., 1] = loads[:, None]
    for index, points in enumerate(meridians):
        rows[:, index, 2] = np.interp(loads, points[:, 0], points[:, 1])
        rows[:, index, 3] = np.interp(loads, points[:, 0], points[:, 2])
    return rows[_is_uncrossed(rows[..., 2:], angles)].reshape(-1, 4)


def _angles(fibers: PierFibers) -> list[float]:
    """In order, from 0 up to 360. The second half are opposite to the first."""
    longest = max(fibers.legs, key=lambda leg: leg.length)
    square = angle_of(longest.axis) % 90
    near_legs = [square + turn + offset for turn in (0, 90) for offset in _NEAR_A_LEG]
    wanted = (*range(0, 180, _ANGLE_STEP), *near_legs)
    half = sorted({round(float(angle) % 180, _ANGLE_DIGITS) % 180 for angle in wanted})
    return [*half, *(angle + 180 for angle in half)]


def _is_uncrossed(moments: np.ndarray, angles: list[float]) -> np.ndarray:
    """For each load. Concrete has softened by 0.003, so opposite sides cross near the top."""
    along = (moments * np.array([unit_vector(angle) for angle in angles])).sum(axis=-1)
    forward, backward = np.split(along, 2, axis=1)
    return np.asarray((forward + backward >= -_ROUND_OFF * np.abs(along).max()).all(axis=1))


def folding_load(surface: np.ndarray) -> float | None:
    """The least compression at which a contour of `strength_surface` crosses itself, if one does.

    It happens where a wide flange has softened, which lowers the moment as the angle turns to it.
    """
    loads = np.unique(surface[:, 1])
    for load in loads[loads > 0].tolist():
        moments = surface[surface[:, 1] == load, 2:]
        contour = np.vstack((moments, moments[:1])) / np.ptp(surface[:, 2:], axis=0)
        if not LineString(contour).simplify(_SMALLEST_FOLD, preserve_topology=False).is_simple:
            return float(load)
    return None
