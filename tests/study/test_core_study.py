"""Studies of cores, against the analyses called directly."""

import numpy as np
import pytest
from inline_runs import Inline, answering
from pytest import approx
from shaken_cores import FLOORS, QUICK, channel, motion, pair
from small_cores import SECTIONS, core_of

import cwmodels as cw
from cwmodels.study.reader import read_study

CORE = channel()
FRAME = cw.ElasticBuilder("gross").build(CORE)


def run(analysis, wall=CORE, out=None, executor=None, **more):
    study = cw.Study([wall], analysis, cases=["gross"], **more)
    return cw.run_study(study, out, executor=executor or Inline())


@pytest.mark.parametrize(
    ("analysis", "function", "options"),
    [
        ("elastic", cw.first_yield, {}),
        ("static", cw.static, {"base_shear": 100}),
        ("spectrum", cw.response_spectrum, {}),
        ("pushover", cw.pushover, {"drift_pct": 0.1}),
        ("cyclic", cw.cyclic, {"peaks": [0.1], "step_pct": 0.05}),
    ],
)
def test_every_analysis_takes_an_angle_and_keeps_the_legs(analysis, function, options):
    result = run(analysis, options=options | {"angle": 60}, tables=["legs"])
    (row,) = result.rows.to_dict("records")
    direct = function(FRAME, angle=60, **options)
    numbers = {key: value for key, value in direct.summary().items() if isinstance(value, float)}
    assert row["angle"] == 60
    assert {key: row[key] for key in numbers} == approx(numbers)
    assert list(result.table("legs")["shear"]) == approx(list(direct.legs["shear"]))


def test_the_angle_may_be_a_parameter():
    modes = run("modal", grid={"options.angle": [0, 90]}, tables=["modes"]).table("modes")
    along_x, along_y = (each for _, each in modes.groupby("options.angle"))
    expected = list(along_x["mass_participation_across"])
    assert list(along_y["mass_participation"]) == approx(expected, abs=1e-6)


def test_a_cores_own_keys_are_parameters():
    wall = core_of(
        [[-500, 0], [-3000, 0], [-3000, 3000]],
        [[500, 0], [3000, 0], [3000, 3000]],
        stories=FLOORS,
        section=SECTIONS | {"deep": SECTIONS["link"] | {"depth": 1200}},
        beam=[{"ends": [[-500, 0], [500, 0]], "section": "link"}],
    )
    grid = {"beam[1].section": ["link", "deep"], "stories.gyration_radius": [3000, 9000]}
    rows = run("modal", wall, grid=grid).rows
    assert rows["first_period"].nunique() == 4
    changed = wall.replace({key: values[-1] for key, values in grid.items()})
    direct = cw.modal(cw.ElasticBuilder("gross").build(changed))
    assert rows["first_period"][3] == approx(direct.first_period)


@pytest.mark.parametrize("record", [pair(1, 2), motion(1)])
@pytest.mark.parametrize("angle", [0, 90])
def test_a_record_is_scaled_at_the_period_of_the_directions_that_it_shakes(record, angle):
    shaking = {"records": [record], "options": QUICK | {"angle": angle}}
    level = cw.Spectrum([0.01, 10], [0.5, 0.5])
    for scaling in ({"grid": {"record.sa_g": [0.5]}}, {"spectrum": level, "match": "first-period"}):
        row = run("history", **shaking, **scaling).rows.iloc[0]
        assert row["scale"] * record.spectrum(row["first_period"])[0] == approx(0.5, rel=0.02)


def test_pairs_that_share_a_component_and_a_name_are_stored_apart(tmp_path):
    first, second, third = (cw.Record(motion(seed).acceleration_g, 0.01) for seed in (1, 2, 3))
    pairs = [cw.record_pair(first, second), cw.record_pair(first, third)]
    shaking = {"out": tmp_path, "options": QUICK, "grid": {"record.pga_g": [0.3]}}
    run("history", records=pairs[:1], **shaking)
    executor = Inline()
    rows = run("history", records=pairs, executor=executor, **shaking).rows
    assert len(executor.tasks) == 1
    peaks = [np.hypot(first.acceleration_g, each.acceleration_g).max() for each in (second, third)]
    assert list(rows["scale"] * peaks) == approx([0.3, 0.3])


def test_a_fragility_counts_the_drift_at_the_corners():
    def values(task):
        corner = task.point["record.scale"] * task.record.scale
        return {"status": "completed", "peak_story_drift_pct": 0, "peak_corner_drift_pct": corner}

    records = [pair(1, 2).scaled(scale) for scale in (1, 2, 4)]
    grid = {"record.scale": [1, 2]}
    result = run("history", records=records, grid=grid, executor=answering(values))
    assert list(result.fragility(3).stripes["exceeded"]) == [1, 2]


def test_a_study_file_names_the_second_component(tmp_path):
    CORE.save(tmp_path / "core.toml")
    first, second = (motion(seed).acceleration_g for seed in (1, 2))
    np.savetxt(tmp_path / "both.txt", np.column_stack((first, second)))
    np.savetxt(tmp_path / "a.txt", first)
    np.savetxt(tmp_path / "b.txt", second)

    def record(keys):
        (tmp_path / "study.toml").write_text(
            'walls = "core.toml"\nanalysis = "history"\ncases = "gross"\n'
            f'records = [{{ units = "g", dt = 0.01, scale = 2, {keys} }}]'
        )
        return read_study(tmp_path / "study.toml")._axes.records[0]

    for keys in (
        'file = "a.txt", across = "b.txt"',
        'file = "both.txt", column = 1, across = { column = 2 }',
    ):
        assert record(keys).acceleration_g == approx(2 * first, abs=1e-9)
        assert record(keys).across_g == approx(2 * second, abs=1e-9)
    with pytest.raises(cw.InputError, match=r"study.toml.*across.*same motion"):
        record('file = "a.txt", across = { units = "g" }')


def test_what_cannot_work_is_refused_before_any_row():
    plane = cw.load("eljadei-100")
    for wall, more, message in (
        (plane, {"records": [pair(1, 2)]}, "is a plane wall"),
        (plane, {"options": {"angle": 90}}, "is a plane wall"),
        (CORE, {"options": {"across": motion(2)}}, "record_pair"),
        (CORE, {"options": {"angle": 0}, "grid": {"options.angle": [0]}}, "Keep one"),
    ):
        with pytest.raises(cw.InputError, match=message):
            cw.Study([wall], "history", cases=["gross"], **{"records": [motion(1)]} | more)
