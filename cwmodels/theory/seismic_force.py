"""A wall's equivalent lateral force."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cwmodels.codes import lateral_force as asce7
from cwmodels.errors import located, require_between
from cwmodels.results import Result, quantity
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.units import FORCE, LENGTH, MOMENT, TIME, table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LateralForce(Result):
    period: float = quantity(TIME)
    response_coefficient: float
    exponent: float
    base_shear: float = quantity(FORCE)
    base_moment: float = quantity(MOMENT)
    floors: pd.DataFrame
    """Shear is in the story below each floor, and moment at that story's foot."""


def lateral_force(wall: Wall) -> LateralForce:
    """ASCE 7-10, 12.8, from the wall's `[seismic]` table and floor weights."""
    structure, units = structure_of(wall), wall.units
    with located(wall.source):
        site = asce7.require_site(structure, "the lateral force")
        weight = sum(structure.require_weights("the lateral force"))
    period = asce7.design_period(structure.height, site)
    coefficient, exponent = (
        asce7.response_coefficient(period, site),
        asce7.distribution_exponent(period),
    )
    forces = coefficient * weight * asce7.vertical_distribution(structure, exponent)
    shears = np.cumsum(forces[::-1])[::-1]
    moments = np.cumsum((shears * structure.heights)[::-1])[::-1]
    floors = {
        "floor": range(1, structure.stories + 1),
        "height": (structure.levels, LENGTH),
        "force": (forces, FORCE),
        "shear": (shears, FORCE),
        "moment": (moments, MOMENT),
    }
    return LateralForce(
        name=wall.name,
        units=units,
        period=period,
        response_coefficient=coefficient,
        exponent=exponent,
        base_shear=FORCE.express(float(shears[0]), units),
        base_moment=MOMENT.express(float(moments[0]), units),
        floors=table(units, floors),
    )


def base_shear_or_code(wall: Wall, base_shear: float | None) -> float | None:
    """The given base shear in kips, or else ASCE 7's if the wall has a `[seismic]` table."""
    if base_shear is not None:
        require_between("base_shear", base_shear, 1e-9, 1e12)
    elif wall.seismic:
        base_shear = lateral_force(wall).base_shear
    return base_shear and base_shear * FORCE.size(wall.units)
