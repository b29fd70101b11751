"""Points in the plan of a core, and the paths and lists that are made of them."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Discriminator, Field, Tag

from cwmodels.errors import InputError, excerpt
from cwmodels.files import limits
from cwmodels.wall.schema.fields import is_list
from cwmodels.wall.schema.measures import Measure
from cwmodels.wall.schema.story_values import Ranges
from cwmodels.wall.units import LENGTH

_MOST_POINTS = 4 * limits.LEGS  # in one line


def _depth(value: object) -> int:
    """How deeply lists are nested at the start of a value."""
    depth = 0
    while is_list(value):
        depth += 1
        value = next(iter(value), None)  # type: ignore[call-overload]
    return depth


def _require_point(value: object) -> object:
    if _depth(value) != 1 or len(value) != 2:  # type: ignore[arg-type]
        raise InputError(f"{excerpt(value)} is not a point. Write it as [x, y].")
    return value


def _require_line(value: object) -> object:
    if _depth(value) < 2 or len(value) < 2:  # type: ignore[arg-type]
        raise InputError("needs two points or more, such as [[0, 0], [3000, 0]].")
    return value


def _point_form(value: object) -> str:
    if isinstance(value, Mapping):
        return "<ranges>"
    return "<list>" if _depth(value) > 1 else "<one>"


Coordinate = Annotated[float, Measure(LENGTH, -1e6, 1e6)]
PlanPoint = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_require_point)]
Line = Annotated[
    tuple[PlanPoint, ...], Field(max_length=_MOST_POINTS), BeforeValidator(_require_line)
]

PierPath = Annotated[
    Annotated[Line, Tag("<line>")]
    | Annotated[tuple[Line, ...], Field(max_length=_MOST_POINTS), Tag("<lines>")],
    Discriminator(lambda value: "<lines>" if _depth(value) > 2 else "<line>"),
]

PointByStory = Annotated[
    Annotated[PlanPoint, Tag("<one>")]
    | Annotated[tuple[PlanPoint, ...], Tag("<list>")]
    | Annotated[Ranges[PlanPoint], Tag("<ranges>")],
    Discriminator(_point_form),
]
