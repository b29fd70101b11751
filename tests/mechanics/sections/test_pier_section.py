"""A whole pier's section, against an integration of its own and against plane sections."""

from itertools import pairwise

import numpy as np
import pytest
from conftest import EXAMPLE, ROOT
from scipy.optimize import brentq
from small_cores import BARS, CHANNEL, ELL, FC, FY, SECTIONS, THICKNESS, core_of, turned

import cwmodels as cw
from cwmodels.mechanics.sections.pier_surface import folding_load

CORE = ROOT / "examples" / "twenty-story-core.toml"
RATIO = 0.01
LOAD = 4000  # kN
ANGLE = 30


@pytest.fixture(scope="module")
def ell():
    return core_of({"name": "ell", "path": ELL, "section": "even", "gravity": LOAD / 4})


@pytest.fixture(scope="module")
def bent(ell):
    return cw.pier_section(ell, "ell", angle=ANGLE)


def by_grid(path, angle, load):
    """Mx and My (kN-m) at a strain of 0.003, on a 10 mm grid with the steel smeared over it.

    The concrete is Kent and Park's (1971). The path's pieces must run along x or y.
    """
    half = THICKNESS / 2
    cells = []
    for start, end in pairwise(np.array(path)):
        sideways = half * (start == end)
        low = np.minimum(start, end) - sideways
        high = np.maximum(start, end) + sideways
        grid = np.meshgrid(*(np.arange(a + 5, b, 10) for a, b in zip(low, high, strict=True)))
        cells.append(np.column_stack([each.ravel() for each in grid]))
    points = np.vstack(cells)
    points = points - points.mean(axis=0)
    axis = np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    depth = (points @ axis).max() + 5 * np.abs(axis).sum() - points @ axis
    psi = FC * 145.038
    slope = 0.5 / ((3 + 0.002 * psi) / (psi - 1000) - 0.002)

    def forces(neutral_axis):
        strain = 0.003 * (1 - depth / neutral_axis)
        x = np.clip(strain / 0.002, 0, 1)
        concrete = FC * x * (2 - x) * (1 - slope * np.maximum(strain - 0.002, 0))
        steel = np.clip(200_000 * strain, -FY, FY)
        return ((1 - RATIO) * concrete + RATIO * steel) * 100 / 1000

    neutral_axis = brentq(lambda c: forces(c).sum() - load, 1, depth.max())
    return forces(neutral_axis) @ points / 1000


def on_surface(result, angle, load):
    rows = result.surface
    row = rows[np.isclose(rows["angle"], angle) & np.isclose(rows["axial_load"], load)]
    return row[["moment_x", "moment_y"]].to_numpy()[0]


@pytest.mark.parametrize("angle", [0, 50, 90, 140, 180, 230, 270, 320])
@pytest.mark.parametrize("load", [0, LOAD])
def test_the_surface_agrees_with_a_grid(bent, angle, load):
    expected = by_grid(ELL, angle, load)
    error = np.linalg.norm(on_surface(bent, angle, load) - expected)
    assert error < 0.02 * np.linalg.norm(expected)


def test_the_surface_starts_at_the_strength_of_the_bars(bent):
    assert bent.surface["axial_load"].min() == pytest.approx(-RATIO * 7000 * THICKNESS * FY / 1000)


def test_the_moments_along_and_across(ell):
    """With fu at fy and no hoops, nothing hardens and nothing is confined."""
    result = cw.pier_section(ell.replace({"steel.s.fu": FY}), angle=ANGLE)
    ((along, across),) = turned([by_grid(ELL, ANGLE, LOAD)], -ANGLE)
    assert result.axial_load == pytest.approx(LOAD)
    assert result.nominal_moment == pytest.approx(along, rel=0.01)
    assert result.nominal_moment_across == pytest.approx(across, abs=0.01 * along)
    curve = result.curve
    on_curve = np.interp(result.yield_curvature, curve["curvature"], curve["moment_across"])
    assert result.yield_moment_across == pytest.approx(on_curve, rel=0.01)


def test_turning_the_plan_turns_the_answer(ell, bent):
    other = cw.pier_section(ell.replace({"pier.path": turned(ELL, 70)}), angle=ANGLE + 70)
    for name in ("yield_moment", "nominal_moment", "peak_moment", "nominal_moment_across"):
        assert getattr(other, name) == pytest.approx(getattr(bent, name), rel=1e-4)


def test_a_lone_leg_is_the_plane_rectangle():
    rectangle = SECTIONS["bare"] | BARS | {"shape": "rectangle", "length": 3000}
    plane = cw.section_analysis(core_of({"section": "r"}, section={"r": rectangle}), None, 1500)
    leg = cw.pier_section(core_of([[0, 0], [0, 3000]]), angle=90, axial_load=1500)
    for name in ("yield_moment", "yield_curvature", "nominal_moment", "peak_moment"):
        assert getattr(leg, name) == pytest.approx(getattr(plane, name), rel=0.005)
    assert leg.nominal_moment_across == 0
    assert leg.interaction["moment"].max() == pytest.approx(
        plane.interaction["moment"].max(), 0.005
    )


def test_a_channel_is_the_plane_section_of_its_side_view():
    """Seen along its flanges, it is a block for the web and a block for the two flanges."""
    half = THICKNESS / 2
    parts = [(half, 4000), (half, 4000 + 2 * THICKNESS), (2000 - half, 2 * THICKNESS)]
    layers = [(half, 4000 * THICKNESS)]
    layers += [(half + x, 2 * 100 * THICKNESS) for x in range(50, 2000, 100)]
    side_view = {
        "shape": "general",
        "concrete": "c",
        "steel": "s",
        "cover": 30,
        "parts": [{"length": length, "width": width} for length, width in parts],
        "bars": [
            {"at": x, "bars": 8, "bar": (RATIO * area / 8 * 4 / np.pi) ** 0.5} for x, area in layers
        ],
    }
    wall = core_of({"section": "side"}, section={"side": side_view})
    plane = cw.section_analysis(wall, axial_load=LOAD)
    pier = cw.pier_section(core_of({"path": CHANNEL, "section": "even"}), axial_load=LOAD)
    assert pier.nominal_moment == pytest.approx(plane.nominal_moment, rel=0.01)


def test_a_contour_that_crosses_itself_is_found():
    square = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    bow_tie = [(1, 1), (-1, -1), (-1, 1), (1, -1)]
    contours = {100: square, 200: bow_tie, 300: bow_tie}
    surface = np.array([(0, load, *point) for load, ring in contours.items() for point in ring])
    assert folding_load(surface) == 200
    assert folding_load(surface[:4]) is None


def test_legs_that_are_apart_get_a_note():
    legs = ["even", {"1-2": "even", "3-4": "none"}, "even"]
    core = core_of({"path": CHANNEL, "legs": legs, "gravity": 100}, [[5000, 0], [5000, 3000]])
    upper = cw.pier_section(core, story=3)
    assert upper.axial_load == pytest.approx(200)
    assert "not all joined" in upper.notes[0]


def test_the_default_story_is_the_first_above_ground(ell):
    result = cw.pier_section(ell.replace({"stories.below_ground": 1, "stories.backstay": 1000}))
    assert (result.story, result.axial_load) == (2, pytest.approx(LOAD * 3 / 4))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"pier": 4}, "pier: unknown pier '4'.*1, 2, 3, ell"),
        ({"pier": "el"}, "Did you mean 'ell'"),
        ({"pier": 1.5}, "pier: cannot be a float"),
        ({"story": 5}, "story: 5 is out of range"),
        ({"pier": 2, "story": 3}, "pier 2 does not reach story 3.*1-2"),
        ({"pier": 3}, "section.bare: a strength needs reinforcement"),
        ({"axial_load": 1.2 * FC * 7000 * THICKNESS / 1000}, "axial_load: .* out of range"),
        ({"axial_load": -9000}, "axial_load: .* Give -8820"),
        ({"angle": float("nan")}, "angle"),
    ],
)
def test_refusals(arguments, message):
    core = core_of(
        {"name": "ell", "path": ELL, "section": "even"},
        {"path": [[5000, 0], [8000, 0]], "section": {"1-2": "even", "3-4": "none"}},
        {"path": [[5000, 3000], [8000, 3000]], "section": "bare"},
    )
    with pytest.raises(cw.InputError, match=f"^test core: .*{message}"):
        cw.pier_section(core, **arguments)


def test_each_analysis_points_to_the_other(wall):
    core = cw.load(CORE)
    for name in (None, "lower"):
        with pytest.raises(cw.InputError, match="pier_section"):
            cw.section_analysis(core, name)
    assert cw.section_analysis(core, "link").section == "link"
    with pytest.raises(cw.InputError, match=r"plane wall.*section_analysis"):
        cw.pier_section(wall)


def test_the_command(cli, ell, tmp_path):
    ell.save("ell.toml")
    flags = ("--pier", "1", "--story", "2", "--angle", "180", "--axial", "0")
    status, document, _ = cli("section", "ell.toml", *flags, "--json", "--out", "out")
    assert (status, document["story"], document["axial_load"]) == (0, 2, 0)
    assert document["nominal_moment"] > -by_grid(ELL, 180, 0)[0] > document["yield_moment"]
    pictures = {path.stem for path in (tmp_path / "out").glob("*.png")}
    assert pictures == {"curve", "interaction", "section", "contours", "surface"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((EXAMPLE, "--pier", "1"), "--pier: is for a core"),
        ((EXAMPLE, "--story", "1"), "--story: is for a core"),
        ((EXAMPLE, "--angle", "0"), "--angle: is for a core"),
        ((CORE, "link", "--angle", "0"), "--angle: is for a whole pier"),
        ((CORE, "--direction", "left"), "--angle 180"),
    ],
)
def test_flags_that_would_do_nothing_are_refused(cli, arguments, message):
    status, _, err = cli("section", *arguments)
    assert status == 2 and message in err
