"""Peaks under a spectrum: modes by CQC, accidental torsion, and two directions together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwmodels.analysis.eigen import ACROSS, ALONG, IN_TWIST, Eigen
from cwmodels.analysis.elastic.member_tables import story_drifts
from cwmodels.analysis.elastic.unit_response import responses_to, torsional_irregularity
from cwmodels.analysis.recording.core_response import (
    ACCIDENTAL_ECCENTRICITY,
    base_across_and_torque,
    corner_displacements,
    edge_ratio,
    floor_widths,
)
from cwmodels.analysis.recording.recorder import Recorder
from cwmodels.analysis.recording.response import Outputs
from cwmodels.builders.frame import Frame
from cwmodels.engine.stepping import Stepper
from cwmodels.mechanics.scope import story_shears
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import GRAVITY

_ACROSS_SHARE = 0.3  # ASCE 7-22, 12.5.1.1
_REGULAR_RATIO = 1.2  # ASCE 7-22, Table 12.3-1 and Eq. 12.8-15
_MOST_AMPLIFICATION = 3.0


class Peaks(NamedTuple):
    """For the spectrum in one direction."""

    by_mode: Outputs
    peaks: Outputs
    """Of the modes together."""
    accidental: Outputs
    """The sizes that a core's accidental torsion adds."""
    irregularity: float = 1.0
    amplification: float = 1.0


def cqc(values: np.ndarray, periods: np.ndarray, damping: float) -> np.ndarray:
    """Combine modal peaks, which run along the first axis (Der Kiureghian 1981)."""
    r = periods[:, None] / periods
    rho = 8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2)
    return np.sqrt(np.maximum(np.einsum("i...,ij,j...->...", values, rho, values), 0))


def peaks_one_way(
    frame: Frame,
    stepper: Stepper,
    recorder: Recorder,
    eigen: Eigen,
    sa_g: np.ndarray,
    damping: float,
    eccentricity: float | None,
) -> Peaks:
    """The spectrum acts in the direction of `eigen`."""
    structure = frame.structure

    def respond(loads: np.ndarray) -> Outputs:
        return _with_totals(
            structure, responses_to(loads, stepper, recorder, frame.wall.source), loads
        )

    loads = eigen.inertia_forces * GRAVITY * sa_g[:, None, None]
    by_mode = respond(loads)
    peaks = {name: cqc(values, eigen.periods, damping) for name, values in by_mode.items()}
    if eigen.direction is None:
        return Peaks(by_mode, peaks, {})

    # Accidental torsion is a static torque, from the forces that give the combined story shears.
    is_across = eigen.direction == ACROSS
    shears = cqc(story_shears(loads[..., eigen.direction]), eigen.periods, damping)
    forces = -np.diff(shears, append=0.0)
    torques = forces * floor_widths(structure)[is_across]
    static_loads = np.zeros((2, *loads.shape[1:]))
    static_loads[0, :, eigen.direction] = forces
    static_loads[1, :, IN_TWIST] = ACCIDENTAL_ECCENTRICITY * torques
    static = respond(static_loads)
    pushed, twisted = ({name: rows[case] for name, rows in static.items()} for case in (0, 1))
    irregularity = torsional_irregularity(structure, pushed, twisted, is_across)
    amplification = np.ones(structure.stories)
    if irregularity > _REGULAR_RATIO:
        amplification = _torsion_amplification(structure, pushed, twisted, is_across)
    share = ACCIDENTAL_ECCENTRICITY if eccentricity is None else eccentricity
    static_loads[1, :, IN_TWIST] = share * amplification * torques
    accidental = {name: np.abs(rows[0]) for name, rows in respond(static_loads[1:]).items()}
    return Peaks(by_mode, peaks, accidental, irregularity, float(amplification.max()))


def _with_totals(structure: Structure, responses: Outputs, loads: np.ndarray) -> Outputs:
    """With the drifts and the base's forces, which must be found before the modes are combined."""
    responses = responses | story_drifts(structure, responses)
    if structure.core is None:
        return responses | {"base_shear": loads.sum(axis=(1, 2))}
    _, torque = base_across_and_torque(structure, responses, p_delta=False)
    return responses | {
        "base_shear": loads[..., ALONG].sum(axis=1),
        "base_shear_across": loads[..., ACROSS].sum(axis=1),
        "base_torque": torque,
    }


def _torsion_amplification(
    structure: Structure, pushed: Outputs, twisted: Outputs, is_across: bool
) -> np.ndarray:
    """Ax at each floor, from the displacements of its edges (ASCE 7-22, 12.8.4.3)."""
    ratios = []
    for sign in (1, -1):
        state = {name: value + sign * twisted[name] for name, value in pushed.items()}
        ratios.append(edge_ratio(corner_displacements(structure, state)[is_across]))
    amplification = np.clip((np.fmax(*ratios) / _REGULAR_RATIO) ** 2, 1, _MOST_AMPLIFICATION)
    return np.where(np.array(structure.arms) > 0, np.nan_to_num(amplification, nan=1.0), 1.0)


def combined(ways: Sequence[Peaks], across_share: float | None) -> Outputs:
    """Each direction in full with its accidental torsion, and a share of the other; the larger."""
    share = _ACROSS_SHARE if across_share is None else across_share
    peaks = {}
    for name in ways[0].peaks:
        sums = [
            full.peaks[name]
            + full.accidental.get(name, 0.0)
            + sum(share * other.peaks[name] for other in ways if other is not full)
            for full in ways
        ]
        peaks[name] = np.max(sums, axis=0)
    return peaks
