"""The command that analyses one cross-section."""

from typing import Annotated

import typer
from typer import Argument, Option

import cwmodels as cw
from cwmodels.cli import options as o
from cwmodels.cli.output import present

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
    as_json: o.AsJson = False,
    out: o.Out = None,
) -> None:
    """Moment-curvature, P-M interaction and a drawing."""
    present(
        cw.section_analysis(cw.load(wall), name, axial, confinement, o.sign(direction)),
        as_json,
        out,
    )
