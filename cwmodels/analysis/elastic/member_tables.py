"""The tables of one state of an elastic frame: its stories, piers, legs and beams."""

import numpy as np
import pandas as pd

from cwmodels.analysis.recording.core_response import (
    centre_drifts,
    corner_drifts,
    drifts_along,
    standing_rows,
    upright_labels,
)
from cwmodels.analysis.recording.response import Outputs, beam_labels
from cwmodels.builders.frame import Frame
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FORCE, LENGTH, MOMENT, RADIANS, table

_Tables = dict[str, dict[str, object]]


def story_drifts(structure: Structure, outputs: Outputs) -> Outputs:
    """In percent, as more outputs. A spectrum must combine these, and not the displacements."""
    drifts = {"story_drift": drifts_along(structure, outputs)}
    if structure.core:
        drifts["story_drift_across"] = centre_drifts(structure, outputs).across
        drifts["corner_drift"] = np.concatenate(corner_drifts(structure, outputs), axis=-1)
    return drifts


def member_tables(frame: Frame, state: Outputs) -> dict[str, pd.DataFrame]:
    """`state` has the frame's outputs and its `story_drifts`."""
    structure = frame.structure
    sections = [section for pier in structure.piers for section in pier.sections]
    stories = np.arange(1, structure.stories + 1)
    axial = state["story_axial"]
    tensile = np.array([section.tensile_strength or np.nan for section in sections])
    squash = np.array([section.squash_load or np.nan for section in sections])
    columns: _Tables = {
        "stories": {
            "story": stories,
            "height": (structure.levels, LENGTH),
            "displacement": (state["floor_sway"], LENGTH),
            "story_drift_pct": state["story_drift"],
        },
        "piers": {
            "pier": np.repeat(np.arange(len(structure.piers)) + 1, structure.stories),
            "story": np.tile(stories, len(structure.piers)),
            "axial_force": (axial, FORCE),
            "shear": (state["story_shear"], FORCE),
            "moment": (state["story_moment"], MOMENT),
            "tension_ratio": axial / tensile,
            "compression_ratio": -axial / squash,
            "moment_top": (state["top_moment"], MOMENT),
        },
        "beams": {
            **beam_labels(structure),
            "shear": (state["beam_shear"], FORCE),
            "axial_force": (state["beam_axial"], FORCE),
            "moment_left": (state["beam_moment"][::2], MOMENT),
            "moment_right": (state["beam_moment"][1::2], MOMENT),
            "chord_rotation": state["beam_rotation"],
        },
    }
    if structure.core:
        _add_core_columns(columns, structure, state)
    tables = {name: table(frame.wall.units, content) for name, content in columns.items()}
    if structure.core:
        tables["piers"] = tables["piers"][standing_rows(structure)].reset_index(drop=True)
    return tables


def _add_core_columns(columns: _Tables, structure: Structure, state: Outputs) -> None:
    columns["stories"] |= {
        "displacement_across": (state["floor_across"], LENGTH),
        "twist": (state["floor_twist"], RADIANS),
        "story_drift_across_pct": state["story_drift_across"],
        "corner_drift_pct": np.abs(state["corner_drift"]).max(axis=-1),
    }
    columns["piers"] |= {
        "shear_across": (state["story_shear_across"], FORCE),
        "moment_across": (state["story_moment_across"], MOMENT),
        "torque": (state["story_torque"], MOMENT),
    }
    columns["legs"] = {
        **upright_labels(structure),
        "axial_force": (state["leg_axial"], FORCE),
        "shear": (state["leg_shear"], FORCE),
        "moment": (state["leg_moment"], MOMENT),
        "moment_top": (state["leg_top_moment"], MOMENT),
    }
