"""The plastic mechanism: hinges at every beam end and pier base (Turgeon 2.2 and 6.1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cwmodels.codes.lateral_force import effective_height
from cwmodels.codes.shear import wall_shear_strength
from cwmodels.errors import InputError, located, require_between
from cwmodels.results import Result, quantity
from cwmodels.theory.beam_strength import nominal_shear
from cwmodels.theory.plane_sections import nominal_moment
from cwmodels.wall.materials import root_psi
from cwmodels.wall.model import Wall, structure_of
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FORCE, MOMENT, table


def check_direction(direction: int) -> None:
    """Loads point right (1) or left (-1)."""
    if direction not in (1, -1):
        raise InputError(f"{direction!r} is not a direction. Give 1 or -1.", "direction")


def bay_shears(structure: Structure, story: int = 0) -> np.ndarray:
    """Each bay's nominal beam shears, summed from a story to the roof."""
    return np.array(
        [
            bay.per_floor * sum(nominal_shear(beam) for beam in bay.beams[story:] if beam)
            for bay in structure.bays
        ]
    )


def pier_compression(structure: Structure, shears: np.ndarray, story: int = 0) -> np.ndarray:
    """Gravity plus the given bay shears, which are positive for load to the right."""
    gravity = np.array([sum(pier.gravity[story:]) for pier in structure.piers])
    return gravity - np.diff(np.concatenate(([0], shears, [0])))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Mechanism(Result):
    """The ratios are for the worst pier, as in Turgeon's Table 6.1."""

    plastic_shear: float = quantity(FORCE)
    degree_of_coupling: float
    shear_stress_ratio: float
    """Base shear over all webs, in multiples of √f'c psi."""
    shear_demand_ratio: float
    """Base shear over the piers' summed Vn."""
    tension_ratio: float
    """Net tension over ΣAs fy."""
    compression_ratio: float
    """Compression over Ag f'c."""
    piers: pd.DataFrame


def plastic_mechanism(wall: Wall, direction: int = 1, beam_overstrength: float = 1.0) -> Mechanism:
    """The base shear at which every beam and pier base has hinged.

    Pier moments are taken at an edge strain of 0.003 under each pier's own axial load.
    """
    check_direction(direction)
    require_between("beam_overstrength", beam_overstrength, 0.5, 3)
    structure = structure_of(wall)
    with located(wall.source):
        structure.require_bars("the plastic mechanism")
    bases = [pier.sections[0] for pier in structure.piers]
    tensile = np.array([section.tensile_strength for section in bases])
    squash = np.array([section.squash_load for section in bases])
    shears = direction * beam_overstrength * bay_shears(structure)
    gravity, demand = pier_compression(structure, 0 * shears), pier_compression(structure, shears)
    # A pier that yields or crushes axially caps what the beams can deliver.
    room = np.where(demand < gravity, gravity + tensile, 0.85 * squash + tensile - gravity)
    share = float(np.min(room / np.maximum(np.abs(demand - gravity), room)))
    axial = pier_compression(structure, share * shears)
    moments = np.array(
        [
            0.0 if structure.pinned else nominal_moment(section, direction, float(load), True)
            for section, load in zip(bases, axial, strict=True)
        ]
    )
    coupling = share * sum(abs(v) * structure.lever_arm(bay) for bay, v in enumerate(shears))
    shear = float(coupling + moments.sum()) / effective_height(structure)
    strengths = np.array([wall_shear_strength(section) for section in bases])
    webs = sum(section.web_area * root_psi(section.concrete.fc) for section in bases)
    note = f"A pier reaches its axial strength with the beams at {share:.0%} of theirs."
    return Mechanism(
        name=wall.name,
        units=wall.units,
        notes=(note,) if share < 1 else (),
        plastic_shear=FORCE.express(shear, wall.units),
        degree_of_coupling=float(coupling / (coupling + moments.sum())),
        shear_stress_ratio=shear / webs,
        shear_demand_ratio=float(shear / strengths.sum()),
        tension_ratio=float(np.max(-demand / tensile)),
        compression_ratio=float(np.max(demand / squash)),
        piers=table(
            wall.units,
            {
                "pier": range(1, len(bases) + 1),
                "axial_force": (-axial, FORCE),
                "moment": (moments, MOMENT),
                "shear_strength": (strengths, FORCE),
            },
        ),
    )
