"""Notes on what an analysis left out, where that matters for this wall."""

import math

import numpy as np

from cwmodels.analysis.recording.response import Outputs, beams_by_place
from cwmodels.builders.frame import Frame
from cwmodels.engine.signals import Signal
from cwmodels.mechanics.scope import beam_shear_notes, leg_shear_notes, pier_shear_notes
from cwmodels.notes import Note, NoteKind
from cwmodels.wall.members import PierAt
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import GRAVITY

_NOTABLE_P_DELTA = 0.1  # ASCE 7 lets P-delta be ignored up to this stability coefficient


def p_delta_notes(structure: Structure, floor_sway: np.ndarray, base_moment: float) -> list[str]:
    """For a run without P-delta: warn if its weights, so displaced, would add to the moment."""
    sway = floor_sway[..., structure.basement :]
    if structure.basement:
        sway = sway - floor_sway[..., [structure.basement - 1]]
    weights = np.array(structure.leaning_weights[structure.basement :])
    added_moment = float(np.abs(sway @ weights).max())
    share = added_moment / base_moment if base_moment > 0 else 0.0
    if share <= _NOTABLE_P_DELTA:
        return []
    text = (
        f"P-delta is off, and it matters here: the displaced weights would add {share:.0%} to the "
        "base moment."
    )
    return [Note(text, NoteKind.P_DELTA, share)]


def modal_p_delta_notes(structure: Structure, period: float, forces: np.ndarray) -> list[str]:
    """The same for a mode, given its period and the inertia force at each floor."""
    masses = np.array(structure.require_weights("mass")) / GRAVITY
    sway = np.divide(forces, masses, out=np.zeros(len(masses)), where=masses > 0)
    moment = abs(float(forces @ np.array(structure.arms)))
    return p_delta_notes(structure, sway * (period / (2 * math.pi)) ** 2, moment)


def story_shear_signals(frame: Frame) -> list[Signal]:
    """The piers' shear in each story above ground; none if `shear_notes` has no pier to check."""
    structure = frame.structure
    if (
        frame.linear
        or structure.core
        or frame.findings.failing_in_shear >= frame.story_forces.keys()
    ):
        return []
    piers = range(1, len(structure.piers) + 1)
    return [
        sum((frame.story_forces[PierAt(pier, story)].shear for pier in piers), Signal())
        for story in range(structure.basement + 1, structure.stories + 1)
    ]


def leg_shear_signals(frame: Frame) -> dict[str, list[Signal]]:
    """What `shear_notes` needs of a core: the shear in each leg that the model lets carry any."""
    shears = [frame.leg_forces[place].shear for place in _unchecked_legs(frame)]
    return {"unchecked_shear": shears} if shears else {}


def _unchecked_legs(frame: Frame) -> list[PierAt]:
    can_fail = frame.findings.failing_in_shear
    return [] if frame.linear else [place for place in frame.leg_forces if place not in can_fail]


def shear_notes(frame: Frame, story_shears: np.ndarray, outputs: Outputs) -> list[str]:
    """Warn where shear would govern members that this nonlinear model lets carry any."""
    if frame.linear:
        return []
    structure = frame.structure
    can_fail = frame.findings.failing_in_shear
    beams = [beam for place, beam in beams_by_place(structure).items() if place not in can_fail]
    if structure.core:
        peaks = np.abs(outputs.get("unchecked_shear", np.zeros((1, 0)))).max(axis=0)
        shears = dict(zip(_unchecked_legs(frame), peaks.tolist(), strict=True))
        return leg_shear_notes(structure, shears, frame.wall.units) + beam_shear_notes(beams)
    piers = range(1, len(structure.piers) + 1)
    unchecked = [
        any(PierAt(pier, story) not in can_fail for pier in piers)
        for story in range(1, len(story_shears) + 1)
    ]
    shears_to_check = np.where(unchecked, story_shears, 0.0)
    notes = pier_shear_notes(structure, shears_to_check, frame.wall.units)
    return notes + beam_shear_notes(beams)
