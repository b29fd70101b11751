"""The tables of the outputs that were asked for."""

import numpy as np
import pandas as pd

from cwmodels.analysis.recording.core_response import centre_drifts, standing_rows, upright_labels
from cwmodels.analysis.recording.requests import Requested
from cwmodels.analysis.recording.response import Outputs, long_form
from cwmodels.builders.frame import Frame
from cwmodels.mechanics.scope import story_shears
from cwmodels.wall.structure import Structure
from cwmodels.wall.units import FORCE, GRAVITY, LENGTH, MOMENT, STRESS, table

_Columns = dict[str, object]


def asked_tables(
    frame: Frame,
    asked: Requested,
    outputs: Outputs,
    steps: dict[str, np.ndarray],
    p_delta: bool,
    sign: int = 1,
) -> dict[str, pd.DataFrame]:
    """`steps` are the columns that label each step. `sign` turns a push to the left positive."""
    structure = frame.structure
    tables: dict[str, _Columns] = {}
    if asked.fibers:
        tables["fibers"] = _fiber_columns(asked, outputs, steps)
    if asked.beams:
        tables["hysteresis"] = _hysteresis_columns(asked, outputs, steps, sign)
    if "asked_edges" in outputs:
        tables["edge_strains"] = _edge_strain_columns(structure, outputs)
    if "foot_shear" in outputs:
        tables |= _force_envelopes(structure, outputs, p_delta)
    made = {name: table(frame.wall.units, columns) for name, columns in tables.items()}
    if structure.core and "pier_forces" in made:
        made["pier_forces"] = made["pier_forces"][standing_rows(structure)].reset_index(drop=True)
    return made


def _fiber_columns(asked: Requested, outputs: Outputs, steps: dict[str, np.ndarray]) -> _Columns:
    step_count = len(outputs["fiber_strain"])
    return {
        **{name: np.repeat(values, len(asked.fibers)) for name, values in steps.items()},
        "member": np.tile([str(fiber.member) for fiber, _ in asked.fibers], step_count),
        "material": np.tile([fiber.material for fiber, _ in asked.fibers], step_count),
        "x": (np.tile([gauge.x for _, gauge in asked.fibers], step_count), LENGTH),
        "strain": outputs["fiber_strain"].ravel(),
        "stress": (outputs["fiber_stress"].ravel(), STRESS),
    }


def _hysteresis_columns(
    asked: Requested, outputs: Outputs, steps: dict[str, np.ndarray], sign: int
) -> _Columns:
    beams = {
        "bay": [beam.bay for beam in asked.beams],
        "floor": [beam.floor for beam in asked.beams],
    }
    return {
        **long_form(steps, beams),
        "chord_rotation": sign * outputs["asked_rotation"].ravel(),
        "shear": (sign * outputs["asked_shear"].ravel(), FORCE),
    }


def _edge_strain_columns(structure: Structure, outputs: Outputs) -> _Columns:
    edges = outputs["asked_edges"].reshape(-1, len(structure.sections), 2)
    return {
        **upright_labels(structure),
        "tension": edges.max(axis=(0, 2)).clip(0),
        "compression": (-edges).max(axis=(0, 2)).clip(0),
    }


def _force_envelopes(structure: Structure, outputs: Outputs, p_delta: bool) -> dict[str, _Columns]:
    piers = len(structure.piers)
    stories = structure.stories
    shear = outputs["foot_shear"].reshape(-1, piers, stories)
    axial = outputs["foot_axial"].reshape(-1, piers, stories)
    moment = outputs["foot_moment"].reshape(-1, piers, stories)
    story_shear = shear.sum(axis=1)
    if p_delta:  # as in the base shear, the leaning column's share is taken off
        drifts = np.diff(outputs["floor_sway"], prepend=0) / np.array(structure.heights)
        story_shear = story_shear - drifts * story_shears(np.array(structure.leaning_weights))
    centroids = np.array([[pier.centroid(s) for s in range(stories)] for pier in structure.piers])
    overturning = (moment - moment[0] - (axial - axial[0]) * centroids).sum(axis=1)
    tables: dict[str, _Columns] = {
        "story_forces": {
            "story": range(1, stories + 1),
            "shear": (np.abs(story_shear).max(axis=0), FORCE),
            "overturning_moment": (np.abs(overturning).max(axis=0), MOMENT),
        },
        "pier_forces": {
            "pier": np.repeat(np.arange(piers) + 1, stories),
            "story": np.tile(np.arange(stories) + 1, piers),
            "shear": (np.abs(shear).max(axis=0).ravel(), FORCE),
            "moment": (np.abs(moment).max(axis=0).ravel(), MOMENT),
            "tension": (axial.max(axis=0).clip(0).ravel(), FORCE),
            "compression": ((-axial).max(axis=0).clip(0).ravel(), FORCE),
        },
    }
    if structure.core:
        _add_core_envelopes(tables, structure, outputs, p_delta)
    return tables


def _add_core_envelopes(
    tables: dict[str, _Columns], structure: Structure, outputs: Outputs, p_delta: bool
) -> None:
    """The forces across the load, the piers' torques, and the forces in each leg."""
    core = structure.core
    assert core is not None
    shape = (-1, len(structure.piers), structure.stories)
    shear = outputs["foot_shear_across"].reshape(shape)
    moment = outputs["foot_moment_across"].reshape(shape)
    axial = outputs["foot_axial"].reshape(shape)
    story_shear = shear.sum(axis=1)
    if p_delta:
        drifts = centre_drifts(structure, outputs).across / 100
        story_shear = story_shear - drifts * story_shears(np.array(structure.leaning_weights))
    centroids = np.zeros(axial.shape[1:])
    for pier, story in np.ndindex(centroids.shape):
        if structure.piers[pier].sections[story].blocks:
            centroids[pier, story] = structure.in_model_axes(core.centroid(pier, story)).y
    overturning = (moment - moment[0] - (axial - axial[0]) * centroids).sum(axis=1)
    tables["story_forces"] |= {
        "shear_across": (_largest(story_shear), FORCE),
        "overturning_moment_across": (_largest(overturning), MOMENT),
    }
    tables["pier_forces"] |= {
        "shear_across": (_largest(shear), FORCE),
        "moment_across": (_largest(moment), MOMENT),
        "torque": (_largest(outputs["foot_torque"]), MOMENT),
    }
    tables["leg_forces"] = {
        **upright_labels(structure),
        "shear": (_largest(outputs["leg_foot_shear"]), FORCE),
        "moment": (_largest(outputs["leg_foot_moment"]), MOMENT),
        "tension": (outputs["leg_foot_axial"].max(axis=0).clip(0), FORCE),
        "compression": ((-outputs["leg_foot_axial"]).max(axis=0).clip(0), FORCE),
    }


def _largest(by_step: np.ndarray) -> np.ndarray:
    return np.abs(by_step).max(axis=0).ravel()


def floor_accelerations(frame: Frame, outputs: Outputs, curve: pd.DataFrame) -> pd.DataFrame:
    """Absolute accelerations in g, with the record as floor 0. A floor with no mass has none."""
    structure = frame.structure
    floors = {"floor": list(range(structure.stories + 1))}
    columns = long_form({"time": curve["time"].to_numpy()}, floors)
    for way in ("", "_across") if structure.core else ("",):
        values = outputs[f"floor_acceleration{way}"] / GRAVITY
        values[0] = 0.0  # the wall starts at rest, whatever the record's first value
        values[:, np.array(structure.weights) == 0] = np.nan
        ground = curve[[f"ground_acceleration{way}_g"]].to_numpy()
        columns[f"acceleration{way}_g"] = np.hstack((ground, values)).ravel()
    return table(frame.wall.units, columns)
