"""The formulas of FEMA P695 (2009), for the far-field record set. Lengths are inches."""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from cwmodels.codes.asce7.lateral_force import design_period
from cwmodels.wall.schema.wall_file import Seismic
from cwmodels.wall.units import GRAVITY

RATINGS = {"A": 0.10, "B": 0.20, "C": 0.35, "D": 0.50}
"""The uncertainty of superior, good, fair and poor design rules, test data or models (7.3.1)."""
FAR_FIELD_RECORDS = 44
THREE_DIMENSIONAL_FACTOR = 1.2
"""On the CMR, where both components of each pair shake the model at once."""
_SHORTEST_PERIOD = 0.25  # seconds: Eq. 5-5
# The design spectrum at the top of seismic design category D, and where category E starts (g).
_D_MAX_SDS = 1.0
_D_MAX_SD1 = 0.6
_CATEGORY_E_S1 = 0.75
_TOLERANCE = 1e-6  # for round-off in Sa


def code_period(height: float, site: Seismic) -> float:
    """T = Cu Ta, and at least 0.25 s (Eq. 5-5), whatever period the design itself used."""
    at_upper_limit = site.model_copy(update={"period": math.inf})
    return max(design_period(height, at_upper_limit), _SHORTEST_PERIOD)


def set_intensity(accelerations: Sequence[float]) -> float:
    """ST, the "median" Sa of a normalised set (A.8), which is its records' geometric mean."""
    return float(np.exp(np.log(accelerations).mean()))


def modal_coefficient(weights: Sequence[float], shape: Sequence[float]) -> float:
    """C0, Eq. 6-8, from each floor's weight and its sway in the first mode, with the roof last."""
    mass = np.asarray(weights)
    phi = np.asarray(shape)
    return float(phi[-1] * (mass @ phi) / (mass @ phi**2))


def effective_yield_displacement(c0: float, strength_over_weight: float, period: float) -> float:
    """δy,eff at the roof, Eq. 6-7. `period` is the longer of the code's and the model's."""
    return c0 * strength_over_weight * GRAVITY * (period / (2 * math.pi)) ** 2


def target_epsilon(design_sa_g: float, period: float, s1: float = 0.0) -> float:
    """ε0 (Appendix B): 1.5 at the top of category D (Table 7-1b), and 1.0 up to its foot (7-1a).

    P695 has no table for the sites between, which get the lesser. Category E gets 1.2.
    """
    top_of_category_d = min(_D_MAX_SDS, _D_MAX_SD1 / period)
    if design_sa_g < top_of_category_d * (1 - _TOLERANCE):
        return 1.0
    return 1.2 if s1 >= _CATEGORY_E_S1 else 1.5


def spectral_shape_factor(period: float, ductility: float, epsilon: float) -> float:
    """SSF, by the equations of Appendix B that lie behind Table 7-1."""
    slope = 0.14 * (min(max(ductility, 1.0), 8.0) - 1) ** 0.42
    records_epsilon = 0.6 * (1.5 - min(max(period, 0.5), 1.5))
    return math.exp(slope * (epsilon - records_epsilon))


def total_uncertainty(ratings: Sequence[str], ductility: float) -> float:
    """βTOT, to the nearest 0.025 as in Table 7-2, from three ratings and record-to-record."""
    record_to_record = min(0.1 + 0.1 * max(ductility, 1.0), 0.4)
    total = math.hypot(record_to_record, *(RATINGS[rating] for rating in ratings))
    return round(40 * total) / 40


def acceptable_margin(uncertainty: float, probability: float) -> float:
    """The ACMR at which the MCE has this probability of causing collapse (Table 7-3)."""
    return math.exp(-uncertainty * NormalDist().inv_cdf(probability))


def collapse_probability(margin: float, uncertainty: float) -> float:
    """The probability of collapse under the MCE, at an adjusted margin."""
    return NormalDist().cdf(-math.log(margin) / uncertainty)
