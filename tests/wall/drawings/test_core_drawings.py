"""A core's drawings have the true concrete, and only the bars that the file lists."""

import math

import pytest
from matplotlib.collections import EllipseCollection
from small_cores import CHANNEL, ELL, INCH, TEE, THICKNESS, core_of, turned

from cwmodels.drawing.style import panels
from cwmodels.wall.core.outlines import pier_outlines
from cwmodels.wall.drawings.core_figures import plan_figures
from cwmodels.wall.drawings.core_plan import draw_core_plan
from cwmodels.wall.model import structure_of

BOX = [[0, 0], [3000, 0], [3000, 2000], [0, 2000], [0, 0]]


@pytest.mark.parametrize(
    ("path", "length"),
    [
        (ELL, 7000),
        (BOX, 10_000),
        (TEE, 7000 - THICKNESS / 2),
        ([[3000, 0], [0, 0], *turned([[4000, 0]], 40)], 7000),
        ([[3000, 0], [0, 0], *turned([[4000, 0]], 150)], 7000),
    ],
)
def test_corners_are_filled(path, length):
    """A mitred strip has the area of its centre line times its thickness."""
    (outline,) = pier_outlines(structure_of(core_of(path)).core, 0, 0)
    assert outline.area * INCH**2 == pytest.approx(length * THICKNESS, rel=1e-3)


def drawn_bars(core):
    _, (ax,) = panels()
    draw_core_plan(ax, structure_of(core), 0, core.units)
    discs = [each for each in ax.collections if isinstance(each, EllipseCollection)]
    return [tuple(point) for each in discs for point in each.get_offsets()]


def test_bars_are_drawn_where_they_stand():
    bars = drawn_bars(core_of(turned(ELL, 25)))
    assert len(bars) == 2 * 8 + 2 * 12 + 12
    inset = 30 + 10 + 20 / 2
    (at_the_tip,) = turned([[3000 - inset, THICKNESS / 2 - inset]], 25)
    assert min(math.dist(bar, at_the_tip) for bar in bars) < 0.01


def test_plain_ratios_are_not_drawn_as_bars():
    core = core_of({"path": ELL, "section": "zoned"})
    assert drawn_bars(core) == []
    assert "2.00% vertical" in plan_figures(core)["plan-story-1"].get_supxlabel()


def test_plans_that_are_left_out_are_named():
    core = core_of({"path": ELL, "section": ["bars", "even", "bars", "bare"]})
    first, _ = plan_figures(core, most=2).values()
    assert first.axes[0].get_title().endswith("stories 1, 3")
    assert "Stories 4 have other plans" in first.get_supxlabel()


def test_show_lists_the_legs_and_draws_each_plan(cli, tmp_path):
    path = [CHANNEL[0], [1000, 0], *CHANNEL[1:]]
    legs = ["bare", "bare", "bare", {"1-2": "bare", "3-4": "none"}]
    core_of({"name": "C", "path": path, "legs": legs}).save("core.toml")
    status, document, _ = cli("show", "core.toml", "--json", "--out", "out")
    assert status == 0
    listed = [(row["leg"], round(row["length"]), row["stories"]) for row in document["legs"]]
    assert listed == [(1, 2000, "1-4"), (2, 4000, "1-4"), (3, 2000, "1-2")]
    pictures = sorted(path.stem for path in (tmp_path / "out").glob("*.png"))
    assert pictures == ["plan-story-1", "plan-story-3", "wall"]
    assert "Legs, as results number them" in cli("show", "core.toml")[1]
    assert "legs" not in cli("show", "turgeon-cw1", "--json")[1]
