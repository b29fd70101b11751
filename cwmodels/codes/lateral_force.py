"""The equivalent lateral force of ASCE 7-10, section 12.8, and the floor load patterns."""

import numpy as np

from cwmodels.errors import InputError
from cwmodels.wall.schema import Seismic
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FOOT


def approximate_period(height: float) -> float:
    """Ta = 0.02 hn^0.75 with hn in feet, Eq. 12.8-7."""
    return 0.02 * (height / FOOT) ** 0.75


def design_period(height: float, site: Seismic) -> float:
    """The computed period, capped at Cu Ta (12.8.2, Table 12.8-1), or else Ta."""
    cap = float(np.interp(site.sd1, [0.1, 0.15, 0.2, 0.3], [1.7, 1.6, 1.5, 1.4]))
    approximate = approximate_period(height)
    return min(site.period, cap * approximate) if site.period else approximate


def response_coefficient(period: float, site: Seismic) -> float:
    """Cs, Eqs. 12.8-2 to 12.8-6."""
    reduction = site.r / site.importance
    falling = site.sd1 / period * min(1.0, site.long_period / period)
    near_fault = 0.5 * site.s1 / reduction if site.s1 >= 0.6 else 0.0
    floor = max(0.044 * site.sds * site.importance, 0.01, near_fault)
    return max(min(site.sds, falling) / reduction, floor)


def distribution_exponent(period: float) -> float:
    """k, 12.8.3."""
    return float(np.interp(period, [0.5, 2.5], [1.0, 2.0]))


def vertical_distribution(structure: Structure, exponent: float) -> np.ndarray:
    """Cvx, Eq. 12.8-12. Floors weigh the same unless the wall says otherwise."""
    forces = np.array(structure.weights or 1.0) * np.array(structure.levels) ** exponent
    return forces / forces.sum()


def require_site(structure: Structure, purpose: str) -> Seismic:
    """The wall's `[seismic]` table."""
    if structure.file.seismic is None:
        problem = f"is missing, and {purpose} needs it. Add [seismic] with sds, sd1 and r."
        raise InputError(problem, "seismic")
    return structure.file.seismic


def load_shares(structure: Structure) -> np.ndarray:
    """Each floor's share of the base shear under the wall's own pattern."""
    loading = structure.file.loading
    if isinstance(loading.pattern, tuple):
        return np.array(loading.pattern) / sum(loading.pattern)
    if loading.pattern != "asce7":
        return vertical_distribution(structure, 1.0 if loading.pattern == "triangular" else 0.0)
    if loading.exponent is not None:
        return vertical_distribution(structure, loading.exponent)
    site, height = structure.file.seismic, structure.height
    period = design_period(height, site) if site else approximate_period(height)
    return vertical_distribution(structure, distribution_exponent(period))


def effective_height(structure: Structure) -> float:
    """Base moment over base shear."""
    return float(load_shares(structure) @ np.array(structure.levels))
