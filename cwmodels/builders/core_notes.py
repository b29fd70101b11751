"""Where the model of a core may mislead its user."""

from cwmodels.wall.core.plan import dot
from cwmodels.wall.structure import Structure

_IN_LINE = 0.85  # the cosine of about 30 degrees
_TWIST_IS_HELD = (
    "`loading.hold_twist` stops the floor at the control height from twisting, as a test rig "
    "does. A building would twist more."
)


def core_notes(structure: Structure) -> list[str]:
    """None for a plane wall."""
    core = structure.core
    if core is None:
        return []
    notes = [_TWIST_IS_HELD] if structure.file.loading.hold_twist else []
    sideways = [
        str(number)
        for number, opening in enumerate(core.openings, 1)
        if any(
            abs(dot(core.legs[leg].axis, opening.axis)) < _IN_LINE
            for holders in opening.legs.values()
            for leg in holders
        )
    ]
    if sideways:
        notes.append(
            f"These beams enter the side of a leg: {', '.join(sideways)}. The model holds a beam's "
            "end as firmly as a leg in line with it would. The real wall bends there and can be "
            "punched, so the coupling may be far weaker. Compare a run without these beams."
        )
    return notes
