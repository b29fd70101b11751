"""Arguments that several commands share."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import cwmodels as cw
from cwmodels.errors import InputError, choose

if TYPE_CHECKING:
    from cwmodels.builders.frame import Frame

WallName = Annotated[str, Argument(metavar="WALL", help="A wall file, or a bundled name.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON document.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Write CSV tables and plots here.")]
Case = Annotated[str | None, Option(help="A stiffness case: a name or a TOML file.")]
Model = Annotated[
    str | None, Option(help="A name from `cwmodels list`, or a TOML file; else recommended.")
]
Outputs = Annotated[
    list[str] | None,
    Option(
        "--output",
        help="Record more, and repeat it: story-forces, edge-strains, floor-accelerations, "
        "beam:BAY,FLOOR, steel:PIER,STORY,X or concrete:PIER,STORY,X. X is a distance, left or "
        "right. In a core, PIER is PIER.LEG.",
    ),
]
Direction = Annotated[str, Option(help="Load to the right or to the left.")]
Angle = Annotated[
    float | None, Option(metavar="DEG", help="For a core: the direction of load, from x.")
]
Pattern = Annotated[str, Option(help="fixed, modal or adaptive.")]
PDelta = Annotated[bool, Option(help="Include P-delta.")]
BaseShear = Annotated[float | None, Option(help="In the wall's units; ASCE 7's if left out.")]
Code = Annotated[str, Option(help="aci (ACI 318-19 with ASCE 7-22), aci318-11 or tbdy.")]
DesignAnalysis = Annotated[str, Option(help="For the design forces: lateral-force or spectrum.")]
Redistribute = Annotated[
    float, Option(metavar="PCT", help="Move up to this much beam shear between floors; 20 at most.")
]
Units = Annotated[str | None, Option(help="If the record does not say: g, m/s2, cm/s2, in/s2.")]
RecordStep = Annotated[
    float | None, Option("--dt", help="If the record does not say: its step, in s.")
]
Column = Annotated[str | None, Option(help="A heading, a number from 1, or 'all'.")]
Channel = Annotated[
    str | None, Option(help="Of an agency's file: a number from 1, or a name such as 360 or Up.")
]
Sheet = Annotated[str | None, Option(help="Of a workbook: a name, or a number from 1.")]
Scale = Annotated[float, Option(help="Multiply the record.")]
RayleighDamping = Annotated[float, Option(help="A fraction of critical, at T1 and T1/5.")]
Pga = Annotated[float | None, Option(help="Scale the record to this peak, in g.")]
Match = Annotated[
    str | None,
    Option(metavar="T[,T2]", help="Scale to the design spectrum at a period, or over a range."),
]

_DIRECTIONS = {"right": 1, "left": -1, "1": 1, "+1": 1, "-1": -1}


def sign(direction: str) -> int:
    return _DIRECTIONS[choose("direction", direction, _DIRECTIONS, "--direction")]


def refuse_unused(flags: Mapping[str, object], why: str) -> None:
    """Refuse the first of these flags that was given, since it would have no effect."""
    for flag, value in flags.items():
        if value is not None:
            raise InputError(f"{why}. Leave it out.", flag)


def numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"{text!r} is not a list of numbers. Write it like 0.5,1,2.", flag
        ) from None


def frame_of(
    wall: str,
    case: str | None,
    model: str | None,
    default_case: str | None = None,
    angle: float | None = None,
) -> Frame:
    """A case alone means an elastic frame. With the hinge model, it sets that model's stiffness."""
    loaded = cw.load(wall)
    if model is None and (elastic := case or default_case):
        return cw.ElasticBuilder(elastic).build(loaded, 1, angle)
    return cw.FiberBuilder(model or "recommended", case=case).build(loaded, 1, angle)
