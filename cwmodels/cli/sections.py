"""The command that analyses one cross-section."""

from typing import Annotated

import typer
from typer import Argument, Option

import cwmodels as cw
from cwmodels.cli import options as o
from cwmodels.cli.output import present
from cwmodels.errors import InputError, excerpt, located

app = typer.Typer()


@app.command()
def section(
    wall: o.WallName,
    name: Annotated[
        str | None, Argument(help="A section; the first pier's base if left out.")
    ] = None,
    axial: Annotated[
        float | None, Option(help="Compression; its gravity load if left out.")
    ] = None,
    confinement: Annotated[str, Option(help="kent-park, mander or none.")] = "kent-park",
    direction: o.Direction = "right",
    pier: Annotated[
        str | None, Option(help="Of a core: a number or a name; the first if left out.")
    ] = None,
    story: Annotated[
        int | None, Option(help="Of a core; the first above ground if left out.")
    ] = None,
    angle: Annotated[
        float | None,
        Option(metavar="DEG", help="Of a core: the compressed side, from x; 0 if left out."),
    ] = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
) -> None:
    """Moment-curvature, P-M interaction and a drawing.

    For a core, the section is a whole pier, with its P-M-M surface, unless you name a beam's.
    """
    loaded = cw.load(wall)
    sign = o.sign(direction)
    if loaded.is_core and name is None:
        if sign < 0:
            opposite = ((angle or 0.0) + 180) % 360
            problem = f"is for plane walls and beams. For a core's pier, give --angle {opposite:g}."
            raise InputError(problem, "--direction", loaded.source)
        result = cw.pier_section(
            loaded, 1 if pier is None else pier, story, angle or 0.0, axial, confinement
        )
        present(result, as_json, out)
        return
    if loaded.is_core:
        why = f"is for a whole pier, so it cannot go with the section {excerpt(name)!r}"
    else:
        why = "is for a core, and this is a plane wall"
    with located(loaded.source):
        o.refuse_unused({"--pier": pier, "--story": story, "--angle": angle}, why)
    present(cw.section_analysis(loaded, name, axial, confinement, sign), as_json, out)
