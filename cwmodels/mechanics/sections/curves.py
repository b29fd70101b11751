"""The moment-curvature curve and the P-M curve of a section's fibers, in inside units."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cwmodels.errors import InputError, require_between
from cwmodels.mechanics.sections.plane_sections import NOMINAL_STRAIN, FiberSection
from cwmodels.wall.units import FORCE, System

_PURE_TENSION_STRAIN = -0.05
_NEAR_PEAK_STRAINS = (0.002, 0.003)  # uniform shortenings, at which the axial strength is sought
_INTERACTION_DEPTHS = np.geomspace(0.01, 20, 80)  # of the neutral axis, over the length
_INTERACTION_LOADS = 121
_STRAIN_SPREADS = np.linspace(0, 1, 161) ** 2.5 * 0.2  # curvature times length; closer near zero
_SEARCH_SETBACK = 5e-4  # each search for the edge strain starts this far below the last one
_END_OF_CURVE = 0.7  # of the peak moment


def interaction_loop(forward: FiberSection, backward: FiberSection) -> np.ndarray:
    """Rows of (compression, moment) round the nominal P-M curve of a section bent both ways."""
    right_loads, right_moments = nominal_points(forward, forward.forces).T
    left_loads, left_moments = nominal_points(backward, backward.forces).T
    greatest_load = min(right_loads[-1], left_loads[-1])
    loads = np.linspace(right_loads[0], greatest_load, _INTERACTION_LOADS)
    right = np.interp(loads, right_loads, right_moments)
    left = -np.interp(loads, left_loads, left_moments)
    # Concrete has softened by 0.003, so the two sides cross short of the squash load.
    uncrossed = right >= left - 1e-9 * np.abs(right).max()
    up = np.column_stack((loads, right))[uncrossed]
    down = np.column_stack((loads, left))[uncrossed][::-1]
    return np.vstack((up, down))


def nominal_points(fibers: FiberSection, forces: Callable[[float, float], ArrayLike]) -> np.ndarray:
    """A row for each nominal state, from pure tension up to the greatest load.

    `forces` takes the edge strain and the curvature. It gives the load, and then any moments.
    """
    states = [forces(_PURE_TENSION_STRAIN, 0.0)]
    for depth in _INTERACTION_DEPTHS:
        states.append(forces(NOMINAL_STRAIN, fibers.nominal_curvature(depth)))
    rows = np.array(states)
    return rows[: int(rows[:, 0].argmax()) + 1]


def check_axial_load(axial_load: float, fibers: FiberSection, units: System) -> None:
    """The load, in the wall's units, must lie between the two axial strengths."""
    tension = FORCE.express(fibers.section.tensile_strength, units)
    compression = max(fibers.forces(strain, 0.0)[0] for strain in _NEAR_PEAK_STRAINS)
    require_between("axial_load", axial_load, -tension, FORCE.express(compression, units))


def moment_curvature(fibers: FiberSection, load: float) -> list[tuple[float, float, float]]:
    """Rows of curvature, moment and edge shortening, until a bar breaks or 30% is lost."""
    rows: list[tuple[float, float, float]] = []
    peak = 0.0
    for curvature in _STRAIN_SPREADS / fibers.length:
        if rows:
            *_, last_edge = rows[-1]
            edge = fibers.edge_strain(curvature, load, last_edge - _SEARCH_SETBACK)
        else:
            edge = fibers.uniform_strain(load)
        if edge is None or fibers.breaks_a_bar(edge, curvature):
            break
        _, moment = fibers.forces(edge, curvature)
        rows.append((float(curvature), moment, edge))
        peak = max(peak, moment)
        if peak > 0 and moment < _END_OF_CURVE * peak:
            break
    if len(rows) < 2:
        raise InputError("leaves the section no strength in bending. Reduce it.", "axial_load")
    return rows
