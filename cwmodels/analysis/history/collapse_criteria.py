"""What counts as a collapse, including what the models do not simulate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cwmodels.analysis.recording.events import PIER_FAILURES
from cwmodels.analysis.recording.recorder import Event
from cwmodels.errors import InputError, choose, require_between
from cwmodels.wall.members import BeamAt, PierAt
from cwmodels.wall.structure import Structure


@dataclass(frozen=True)
class CollapseCriteria:
    """What counts as a collapse in `history`, `suite` and `collapse_margin`. Any one is enough.

    The models let a failed pier go on carrying its gravity load, and hold no gravity frame, so
    they can stay upright where a building would not. These criteria stand in for that.

    Args:
        story_drift_pct: The story drift of any one pier, or of any corner of a core, in percent.
        piers: Whether the wall has collapsed once "any" pier has failed or once "all" have. With
            "none", a pier's failure is no collapse.
        failures: The events that fail a pier. The default is all of "web crushing", "shear
            failure", "core crushing", "concrete crushing", "bar buckling" and "bar fracture".
        beam_rotation: The chord rotation of any coupling beam, in radians; no limit if left out.

    Example:
        print(cw.CollapseCriteria(story_drift_pct=5, piers="all"))
    """

    story_drift_pct: float = 10.0
    piers: str = "any"
    failures: Sequence[str] = PIER_FAILURES
    beam_rotation: float | None = None

    def __post_init__(self) -> None:
        require_between("story_drift_pct", self.story_drift_pct, 0.1, 20)
        if self.beam_rotation is not None:
            require_between("beam_rotation", self.beam_rotation, 1e-4, 1)
        given = [self.failures] if isinstance(self.failures, str) else self.failures
        words = (str(name).replace("-", " ").replace("_", " ") for name in given)
        failures = tuple(choose("failure", name, PIER_FAILURES, "failures") for name in words)
        if not failures:
            raise InputError('is empty. To ignore failed piers, give piers="none".', "failures")
        piers = choose("rule", self.piers, ("any", "all", "none"), "piers")
        object.__setattr__(self, "failures", failures)
        object.__setattr__(self, "piers", piers)

    def __str__(self) -> str:
        parts = [f"a story drift of {self.story_drift_pct:g}%"]
        if self.piers != "none":
            which = "any pier" if self.piers == "any" else "every pier"
            parts.append(f"the failure of {which} ({', '.join(self.failures)})")
        if self.beam_rotation:
            parts.append(f"a beam rotation of {self.beam_rotation:g} rad")
        return ", or ".join(parts)


def first_nonsimulated_collapse(
    criteria: CollapseCriteria,
    structure: Structure,
    events: Iterable[Event],
    beam_rotations: np.ndarray | None,
) -> Event | None:
    """The first collapse by a pier's failure or a beam's rotation. Rotations are steps by beams."""
    collapses = [
        _pier_collapse(criteria, len(structure.piers), events),
        _beam_collapse(criteria, structure, beam_rotations),
    ]
    return min((event for event in collapses if event), default=None)


def _pier_collapse(
    criteria: CollapseCriteria, pier_count: int, events: Iterable[Event]
) -> Event | None:
    if criteria.piers == "none":
        return None
    needed = 1 if criteria.piers == "any" else pier_count
    failed_piers = set()
    for event in sorted(events):
        if isinstance(event.member, PierAt) and event.event in criteria.failures:
            failed_piers.add(event.member.pier)
            if len(failed_piers) == needed:
                return event
    return None


def _beam_collapse(
    criteria: CollapseCriteria, structure: Structure, rotations: np.ndarray | None
) -> Event | None:
    if not criteria.beam_rotation or rotations is None:
        return None
    over_limit = np.argwhere(np.abs(rotations) >= criteria.beam_rotation)
    if len(over_limit) == 0:
        return None
    step, beam = over_limit[0]
    bay, floor, _ = structure.beams()[beam]
    return Event(float(step), BeamAt(bay + 1, floor + 1), "beam rotation")
