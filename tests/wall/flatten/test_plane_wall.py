"""The plane wall of a core, against hand calculations. Lengths are mm."""

import math

import pytest
from conftest import ROOT

import cwmodels as cw
from cwmodels.mechanics.sections.stress_block import interaction
from cwmodels.wall.model import structure_along, structure_of
from cwmodels.wall.units import KN, MM

EXAMPLE = ROOT / "examples" / "twenty-story-core.toml"
PATHS = {
    "rectangle": [[0, 0], [5000, 0]],
    "tee": [[[0, -2500], [0, 0], [0, 2500]], [[0, 0], [4000, 0]]],
    "channel": [[3100, 0], [0, 0], [0, 7000], [3100, 7000]],
    "L": [[4000, 0], [0, 0], [0, 3000]],
    "box": [[0, 0], [4000, 0], [4000, 5000], [0, 5000], [0, 0]],
    "I": [
        [[0, -2000], [0, 0], [0, 2000]],
        [[0, 0], [6000, 0]],
        [[6000, -2000], [6000, 0], [6000, 2000]],
    ],
}


@pytest.fixture(scope="module")
def core():
    return cw.load(EXAMPLE)


def lone(core, path, section="lower"):
    return core.replace({"pier": [{"path": path, "section": section}], "beam": None})


def base(wall, story=0):
    return structure_of(wall).piers[0].sections[story]


def disc(diameter):
    return math.pi * diameter**2 / 4


def rectangles(*parts):
    """Area, centroid and inertia of (start, end, width) rectangles."""
    area = sum((end - start) * width for start, end, width in parts)
    first = sum((end**2 - start**2) / 2 * width for start, end, width in parts)
    second = sum((end**3 - start**3) / 3 * width for start, end, width in parts)
    return area, first / area, second - first**2 / area


def test_the_example_is_two_channels_with_two_beams(core):
    wall = cw.plane_wall(core)
    tables = wall.to_dict()
    lower = tables["section"]["lower_channel"]
    assert (lower["length"], lower["thickness"]) == (3400, 600)
    assert lower["flange"] == {"width": 7600, "thickness": 600}
    assert lower["boundary_right"] == core.to_dict()["section"]["lower"]["boundary"]
    assert [(pier.name, pier.mirror) for pier in wall.pier] == [("west", False), ("east", True)]
    assert tables["pier"][0]["section"] == {"1-8": "lower_channel", "9-20": "upper_channel"}
    assert tables["bay"] == [{"span": 1800, "section": "link", "per_floor": 2}]
    assert tables["loading"] == {"pattern": "asce7", "diaphragm": True}
    assert (wall.stories.weight, wall.seismic) == (10_000, core.seismic)
    assert [pier.name for pier in cw.plane_wall(core, 180).pier] == ["east", "west"]


@pytest.mark.parametrize(
    ("name", "angle", "shape", "parts"),
    [
        ("rectangle", 0, "rectangle", [(0, 5000, 600)]),
        ("tee", 0, "tee", [(0, 600, 5000), (600, 4300, 600)]),
        ("tee", 180, "tee", [(0, 3700, 600), (3700, 4300, 5000)]),
        ("tee", 90, "general", [(0, 2200, 600), (2200, 2800, 4300), (2800, 5000, 600)]),
        ("channel", 0, "channel", [(0, 600, 7600), (600, 3400, 1200)]),
        ("channel", 90, "general", [(0, 600, 3400), (600, 7000, 600), (7000, 7600, 3400)]),
        ("L", 0, "general", [(0, 600, 3300), (600, 4300, 600)]),
        ("box", 0, "general", [(0, 600, 5600), (600, 4000, 1200), (4000, 4600, 5600)]),
        ("I", 0, "general", [(0, 600, 4000), (600, 6000, 600), (6000, 6600, 4000)]),
    ],
)
def test_a_section_is_the_real_concrete(core, name, angle, shape, parts):
    section = base(cw.plane_wall(lone(core, PATHS[name]), angle))
    found = (section.area / MM**2, section.centroid / MM, section.inertia / MM**4)
    assert section.name == f"lower_{shape}"
    assert found == pytest.approx(rectangles(*parts), rel=1e-4)


def test_skewed_legs_keep_their_area_and_inertia(core):
    wall = cw.plane_wall(lone(core, PATHS["L"]), 30)
    cos = math.cos(math.radians(30))
    sin = 0.5
    areas = (4000 * 600, 3000 * 600)
    own = areas[0] * ((4000 * cos) ** 2 + (600 * sin) ** 2) / 12
    own += areas[1] * ((3000 * sin) ** 2 + (600 * cos) ** 2) / 12
    apart = math.prod(areas) / sum(areas) * (2000 * cos - 1500 * sin) ** 2
    assert base(wall).area / MM**2 == pytest.approx(sum(areas), rel=1e-3)
    assert base(wall).inertia / MM**4 == pytest.approx(own + apart, rel=1e-3)
    assert "Skewed legs" in wall.reference


@pytest.mark.parametrize("angle", [0, 90])
def test_plain_ratios_keep_their_steel(core, angle):
    # Zones of 1.5 t = 750 at both ends of the short legs, and of 0.15 L = 1050 on the long one.
    zones = 4 * 750 + 2 * 1050
    steel = 500 * (0.02 * zones + 0.007 * (2 * 3100 + 7000 - zones))
    section = base(cw.plane_wall(core, angle), story=10)
    assert section.steel_area / MM**2 == pytest.approx(steel, rel=1e-3)
    assert section.shear_steel.ratio == pytest.approx(0.007, rel=1e-3)


def test_merged_webs_keep_their_horizontal_bars_and_are_reported(core):
    wall = cw.plane_wall(lone(core, PATHS["box"]))
    assert base(wall).web_thickness / MM == pytest.approx(1200)
    assert base(wall).shear_steel.ratio == pytest.approx(2 * disc(25) / (150 * 600))
    assert "merged" in wall.reference


def test_a_flange_of_other_materials_keeps_its_steel_and_gives_the_weaker_concrete(core):
    flange = core.to_dict()["section"]["upper"] | {"steel": "strong", "concrete": "weak"}
    changes = {
        "steel.strong": {"fy": 550},
        "concrete.weak": {"fc": 30},
        "section.flange": flange,
        "pier": [{"path": PATHS["channel"], "legs": ["upper", "flange", "upper"]}],
        "beam": None,
    }
    wall = cw.plane_wall(core.replace(changes))
    webs = 2 * 500 * (0.02 * 1500 + 0.007 * 1600)
    flange = 500 * (0.02 * 2100 + 0.007 * 4900)
    assert base(wall).tensile_strength / KN == pytest.approx(0.42 * webs + 0.55 * flange, rel=1e-3)
    assert wall.get("section.upper_general.concrete") == "weak"
    assert "different concretes" in wall.reference


def test_a_channel_has_its_moment_by_hand(core):
    """The flange is in compression. The block is within it, and all bars below it yield."""
    bare = {"shape": "leg", "thickness": 600, "concrete": "c45", "steel": "bars"}
    even = core.replace({"section.even": bare | {"ratios": {"vertical": 0.01, "horizontal": 0.01}}})
    section = base(cw.plane_wall(lone(even, PATHS["channel"], "even")))
    flange_force = 0.01 * 7000 * 600 * 420
    web_force = 0.01 * 2 * 3100 * 600 * 420
    block = (flange_force + web_force) / (0.85 * 45 * 7600)
    moment = flange_force * (300 - block / 2) + web_force * (300 + 1550 - block / 2)
    found = interaction(section, -1).nominal_moment(0.0) / KN / MM * 1000
    assert found == pytest.approx(moment, rel=0.02)


@pytest.mark.parametrize("section", ["lower", "upper"])
@pytest.mark.parametrize("angle", [0, 30, 90])
@pytest.mark.parametrize("name", [name for name in PATHS if name != "rectangle"])
def test_the_strength_is_that_of_the_core_s_own_legs(core, name, angle, section):
    one = lone(core, PATHS[name], section)
    plane = base(cw.plane_wall(one, angle))
    legs = structure_along(one, angle).piers[0].sections[0]
    assert plane.steel_area == pytest.approx(legs.steel_area, rel=2e-3)
    for sign in (1, -1):
        for load in (0.0, 0.1 * legs.squash_load):
            moments = [interaction(each, sign).nominal_moment(load) for each in (plane, legs)]
            assert moments[0] == pytest.approx(moments[1], rel=0.02)


def test_turning_the_plan_or_changing_its_units_changes_nothing(core):
    def turned(points):
        return [[0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y] for x, y in points]

    tables = core.to_dict()
    for pier in tables["pier"]:
        pier["path"] = turned(pier["path"])
    for beam in tables["beam"]:
        beam["ends"] = turned(beam["ends"])
    wall = cw.plane_wall(core)
    other = cw.plane_wall(cw.Wall.from_dict(tables), math.degrees(math.atan2(3, 4)))
    assert (other.section, other.pier, other.bay) == (wall.section, wall.pier, wall.bay)
    inches = cw.plane_wall(core.in_units("US"))
    assert inches.get("bay[1].span") == pytest.approx(1800 / 25.4, abs=1e-3)
    assert base(inches).steel_area == pytest.approx(base(wall).steel_area, rel=1e-3)


def test_equal_piers_side_by_side_stand_end_to_end_with_no_beams(core):
    wall = cw.plane_wall(core, 90)
    assert (len(wall.pier), wall.bay[0].section, wall.stories.weight) == (2, "none", 10_000)
    assert "beam[1], beam[2]" in wall.reference


def test_loads_springs_and_the_basement_are_carried_over(core):
    changes = {
        "pier.gravity": None,
        "pier.dead": 1500,
        "pier.live": {"1-19": 400, "20": 100},
        "pier.vertical_spring": 9000,
        "pier[2].rotational_spring": "5e7 kN-m/rad",
        "stories.below_ground": 2,
        "stories.backstay": 4000,
        "loading.hold_twist": True,
        "design": {"case": "aci318-19"},
    }
    wall = cw.plane_wall(core.replace(changes))
    east = wall.pier[1]
    assert (east.dead, east.live, east.vertical_spring) == (1500, {"1-19": 400, "20": 100}, 9000)
    assert east.rotational_spring == pytest.approx(5e7)
    assert (wall.stories.below_ground, wall.stories.backstay) == (2, 4000)
    assert wall.design.case == "aci318-19"


def test_a_selection_has_no_seismic_weight(core):
    wall = cw.plane_wall(core, piers=["West"])
    assert [pier.name for pier in wall.pier] == ["west"]
    assert "stories.weight is left out" in wall.reference
    with pytest.raises(cw.InputError, match=r"stories\.weight"):
        cw.lateral_force(wall)
    assert cw.plane_wall(core, piers=[2, "west"]) == cw.plane_wall(core)


def test_a_beam_from_a_centre_line_moves_the_piers_apart_and_says_so(core):
    piers = [
        {"path": [[-4000, 0], [0, 0], [0, 3000]], "section": "lower"},
        {"path": [[2000, 0], [6000, 0]], "section": "lower"},
    ]
    beams = [{"ends": [[0, 0], [2000, 0]], "section": "link"}]
    wall = cw.plane_wall(core.replace({"pier": piers, "beam": beams}))
    true_arm = 4000 + 2000 * 4 / 7
    plane_arm = 4000 + 4300 - rectangles((0, 3700, 600), (3700, 4300, 3300))[1]
    assert wall.bay[0].span == 2000
    assert f"{plane_arm / true_arm - 1:+.1%}" in wall.reference


@pytest.mark.parametrize(
    ("changes", "angle", "reason"),
    [
        ({}, 45, "at a skew"),
        ({"pier[2].section": "lower"}, 90, "not alike"),
        ({"pier[2].gravity": 100}, 90, "not alike"),
        ({"beam[2].section": {"1-19": "link", "20": "none"}}, 0, "differ in span or section"),
    ],
)
def test_a_core_with_no_plane_wall_is_refused_with_what_works(core, changes, angle, reason):
    with pytest.raises(cw.InputError, match=rf"core\.toml.*{reason}.*\[west\]; \[east\]"):
        cw.plane_wall(core.replace(changes), angle)


def test_a_pier_that_stops_short_is_refused(core):
    short = core.replace({"pier[2].section": {"1-8": "lower", "9-20": "none"}, "beam": None})
    with pytest.raises(cw.InputError, match=r"east has no leg in story 9.*work: \[west\]\."):
        cw.plane_wall(short)


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ({"piers": ["north"]}, "piers"),
        ({"piers": []}, "piers"),
        ({"piers": 1.5}, "piers"),
        ({"angle": math.nan}, "angle"),
        ({"angle": None}, "angle"),
    ],
)
def test_a_wrong_argument_is_named(core, arguments, key):
    with pytest.raises(cw.InputError) as refusal:
        cw.plane_wall(core, **arguments)
    assert refusal.value.key == key


def test_a_plane_wall_is_refused(wall):
    with pytest.raises(cw.InputError, match="plane wall already"):
        cw.plane_wall(wall)


@pytest.mark.parametrize("angle", [0, 90])
def test_the_command_writes_the_same_wall_with_its_losses(cli, tmp_path, core, angle):
    status, out, _ = cli("plane", EXAMPLE, "--angle", angle, "--out", "plane.toml")
    text = (tmp_path / "plane.toml").read_text()
    assert status == 0
    assert "Twist is left out" in out
    assert "# - Twist is left out" in text.partition("format")[0]
    no_reference = {"reference": None}
    expected = cw.plane_wall(core, angle).replace(no_reference)
    assert cw.load("plane.toml").replace(no_reference) == expected

    status, _, err = cli("plane", EXAMPLE, "--pier", "west", "--out", "plane.toml")
    assert (status, (tmp_path / "plane.toml").read_text()) == (2, text)
    assert "will not be overwritten" in err


def shared_core(name):
    path = ROOT.parent / "shared" / "cores" / f"{name}.toml"
    if not path.is_file():
        pytest.skip("the reference cores are not in the project")
    return cw.load(path)


def test_the_tall_core_gives_only_its_faces():
    tower = shared_core("core-42")
    with pytest.raises(cw.InputError, match=r"\[SE, E, NE\]; \[SW, W, NW\]"):
        cw.plane_wall(tower, 90)
    face = cw.plane_wall(tower, 90, ["NW", "W", "SW"])
    assert [pier.name for pier in face.pier] == ["SW", "W", "NW"]
    assert [bay.span for bay in face.bay] == [63, 63]


@pytest.mark.parametrize(("angle", "shell_period"), [(0, 2.955), (90, 3.18)])
def test_the_period_is_near_that_of_a_shell_model(angle, shell_period):
    wall = cw.plane_wall(shared_core("two-channel-20"), angle)
    period = cw.modal(cw.ElasticBuilder("gross").build(wall)).periods[0]
    assert period == pytest.approx(shell_period, rel=0.05)
