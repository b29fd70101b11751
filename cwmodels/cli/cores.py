"""Commands for loading a core in plan."""

from typing import Annotated

import typer
from typer import Option

import cwmodels as cw
from cwmodels.cli import options as o
from cwmodels.cli.output import MOST_STORY_ROWS, present, progress_bar

app = typer.Typer()


@app.command()
def static(
    wall: o.WallName,
    base_shear: Annotated[float, Option(help="In the wall's units.")],
    case: o.Case = None,
    direction: o.Direction = "right",
    angle: o.Angle = None,
    torque: Annotated[float, Option(help="For a core: in kip-ft or kN-m, anticlockwise.")] = 0.0,
    as_json: o.AsJson = False,
    out: o.Out = None,
) -> None:
    """Drifts and member forces of an elastic frame at one base shear."""
    frame = o.frame_of(wall, case, None, "turgeon", angle)
    result = cw.static(frame, base_shear, o.sign(direction), torque=torque)
    present(result, as_json, out, "stories", most=MOST_STORY_ROWS)


@app.command()
def polar(
    wall: o.WallName,
    model: o.Model = None,
    drift: Annotated[float, Option(help="The target, in percent of the control height.")] = 4.0,
    angles: Annotated[
        str, Option(metavar="N|DEG,DEG", help="How many directions, or a list of them.")
    ] = "12",
    pattern: o.Pattern = "fixed",
    p_delta: o.PDelta = False,
    as_json: o.AsJson = False,
    out: o.Out = None,
) -> None:
    """A core's strength and drift capacity in every direction."""
    frame = o.frame_of(wall, None, model)
    directions = int(angles) if angles.strip().isdecimal() else o.numbers(angles, "--angles")
    with progress_bar("Pushing") as progress:
        result = cw.polar_pushover(
            frame, drift, angles=directions, pattern=pattern, p_delta=p_delta, progress=progress
        )
    present(result, as_json, out, "directions")
