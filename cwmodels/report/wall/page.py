"""One printable page on a user's own wall."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from cwmodels.analysis.elastic.response_spectrum import response_spectrum
from cwmodels.analysis.elastic.static import compare_cases, first_yield
from cwmodels.analysis.modal import modal
from cwmodels.analysis.pushover.run import pushover
from cwmodels.builders.elastic import ElasticBuilder
from cwmodels.builders.fiber import FiberBuilder, ModelLike
from cwmodels.design.demands.design_case import design_case
from cwmodels.design.sheet.calculation import CODES
from cwmodels.design.sheet.result import DesignSheet
from cwmodels.design.sheet.run import checked_options, design_checks
from cwmodels.errors import InputError, choose, require_between
from cwmodels.mechanics.calibration import calibration
from cwmodels.mechanics.tested_range import outside_tests
from cwmodels.report.page import Page
from cwmodels.report.wall import design_parts
from cwmodels.report.wall.doubts import pushover_doubts
from cwmodels.results import figures
from cwmodels.stiffness.cases import SEVEN_CASES, CaseLike
from cwmodels.theory.mechanism import plastic_mechanism
from cwmodels.validation.run import method_errors
from cwmodels.wall.drawings.elevation import section_figures, wall_figure
from cwmodels.wall.model import Wall, structure_of, used_sections
from cwmodels.wall.plane_only import require_plane_wall
from cwmodels.wall.units import FORCE, LENGTH, STRESS

_CASES = (*SEVEN_CASES, "turgeon", "aci318-19", "asce41-23", "ec8")
_CASES_THAT_NEED_BARS = ("C", "D", "E", "asce41-23")
_MAX_SECTIONS = 12
_MAX_SPECTRUM_MODES = 6
_PERIOD_COUNT = 3


def write_report(
    wall: Wall,
    path: str | Path,
    model: ModelLike | FiberBuilder = "recommended",
    drift_pct: float = 4.0,
    base_shear: float | None = None,
    *,
    case: CaseLike | None = None,
    code: str = "aci",
    analysis: str = "lateral-force",
    redistribution_pct: float = 0.0,
) -> Path:
    """Write one self-contained HTML page on a wall.

    It opens with the verdict of the calculation sheet. Then come drawings, demands, the sheet, a
    response spectrum, stiffness cases, periods, a pushover each way with P-delta, and each method's
    error against the bundled tests, which takes some seconds to work out.

    Args:
        wall: The wall. A part of the page that it lacks the data for says what to add.
        path: The HTML file to write.
        model: The pushovers' model: a `FiberBuilder`, or the name, file or class that one takes.
        drift_pct: The pushovers' target drift, in percent.
        base_shear: The base shear of the design checks, in the wall's units (kip or kN); ASCE 7's
            if left out.
        case: The stiffness case of the design checks and the response spectrum. If left out, it is
            the wall's `design.case`, or else "turgeon".
        code: That of the design checks: "aci", "aci318-11" or "tbdy".
        analysis: What gives the design forces: "lateral-force" or "spectrum".
        redistribution_pct: How much of a beam's shear may move to other floors, from 0 to 20.

    Returns:
        The path of the page.

    Example:
        cw.write_report(cw.load("turgeon-cw1"), "cw1.html", model="mvlem", drift_pct=1)
    """
    require_plane_wall(wall, "the report")
    builder = model if isinstance(model, FiberBuilder) else FiberBuilder(model)
    require_between("drift_pct", drift_pct, 1e-4, 20)
    elastic = ElasticBuilder(design_case(wall, case))
    choose("code", code, CODES, "code")
    checked_options(analysis, redistribution_pct)
    if base_shear is not None:
        require_between("base_shear", base_shear, 1e-9, 1e12)
    cases = _usable_cases(wall)
    page = Page(wall.name)
    sheet = None
    try:
        sheet = design_checks(
            wall,
            base_shear,
            elastic.case,
            code,
            analysis=analysis,
            redistribution_pct=redistribution_pct,
        )
        design_parts.governing_checks(page, sheet)
    except InputError as error:
        page.verdict("This wall has no verdict.", str(error), passed=False)
    page.contents()
    _drawings(page, wall)
    if sheet:
        page.heading("Design demands")
        design_parts.demands(page, sheet)
        page.heading("Calculation sheet")
        design_parts.calculation(page, sheet)
    with _optional_part(page, "Response spectrum"):
        _spectrum(page, wall, elastic)
    case_errors, model_errors = method_errors(cases, builder)
    with _optional_part(page, "Stiffness cases"):
        _cases(page, wall, cases, case_errors)
    with _optional_part(page, "Periods"):
        _periods(page, wall, cases)
    doubts: list[str] = []
    with _optional_part(page, "Pushover"):
        doubts = _pushover(page, wall, builder, drift_pct, sheet)
    if sheet:
        design_parts.verdict(page, sheet, doubts)
    _errors(page, wall, case_errors, model_errors, cases)
    _inputs(page, wall)
    return page.write(path)


def _usable_cases(wall: Wall) -> list[str]:
    if structure_of(wall).reinforced:
        return list(_CASES)
    return [case for case in _CASES if case not in _CASES_THAT_NEED_BARS]


def _periods(page: Page, wall: Wall, cases: list[str]) -> None:
    page.text("In seconds, with the piers' tension and compression stiffnesses averaged.")
    results = {case: modal(ElasticBuilder(case).build(wall), _PERIOD_COUNT) for case in cases}
    periods = pd.DataFrame({case: result.periods for case, result in results.items()})
    periods.index += 1
    page.table(periods.reset_index(names="mode"))
    page.warnings_by_case({case: result.notes for case, result in results.items()})


def _spectrum(page: Page, wall: Wall, builder: ElasticBuilder) -> None:
    result = response_spectrum(builder.build(wall))
    page.text("The elastic response to the design spectrum, which is not divided by R.")
    keys = ("peak_base_shear", "peak_roof_displacement", "peak_story_drift_pct", "peak_beam_shear")
    page.summary(result, "case", "spectrum", "captured_mass", *keys)
    page.table(result.modes.head(_MAX_SPECTRUM_MODES))
    page.figures("Peak story drifts, with the modes combined by CQC.", *figures(result).values())


def _errors(
    page: Page, wall: Wall, case_errors: pd.DataFrame, model_errors: pd.DataFrame, cases: list[str]
) -> None:
    page.heading("How far each method was from the tests")
    outside = outside_tests(structure_of(wall), wall.units)
    if outside:
        page.text(
            "This wall lies outside the tested specimens, so the errors quoted here may not "
            "hold for it."
        )
    else:
        page.text("This wall lies within the range of the tested specimens.")
    page.warnings(outside)
    page.text(
        "Errors against nine coupled walls, computed for this report. One constant of the "
        "recommended model was fitted to these nine walls, so the table is no independent check "
        "of that model. Its other constants were fitted to {walls} single walls. "
        "Cross-validated by test programme, its "
        "median errors on the single walls are {peak_shear_pct}% on peak shear and {drift_pct}% "
        "on the drift at a 20% loss.".format(**calibration().errors)
    )
    page.table(model_errors.round(1))
    errors = [f"{row.mean_error_pct:+.0f} ± {row.sd_pct:.0f}" for row in case_errors.itertuples()]
    spread = case_errors.assign(error=errors)
    page.text("At first yield: mean error ± standard deviation, in percent.")
    by_case = spread.pivot(index="model", columns="quantity", values="error").loc[cases]
    page.table(by_case.rename(columns={"yield_drift_pct": "yield_drift"}).reset_index(names="case"))


def _inputs(page: Page, wall: Wall) -> None:
    page.heading("Inputs")
    page.text(
        f"Lengths in {LENGTH.label(wall.units)}, forces in {FORCE.label(wall.units)}, "
        f"stresses in {STRESS.label(wall.units)}."
    )
    columns = ["key", "value", "mark", "reason"] if wall.provenance else ["key", "value"]
    page.table(wall.inputs()[columns])


def _drawings(page: Page, wall: Wall) -> None:
    page.heading("Drawings")
    page.figures("Elevation, to scale. A section is named where it starts.", wall_figure(wall))
    page.heading("Sections", 3)
    drawn = section_figures(wall, _MAX_SECTIONS)
    used = used_sections(wall)
    if left_out := [name for name in used if name not in drawn]:
        page.text(
            f"These are the {len(drawn)} lowest of {len(used)} sections. `cwmodels show --out` "
            f"also draws the others: {', '.join(left_out)}."
        )
    for name, figure in drawn.items():
        page.figures(f"Section {name}, to scale.", figure)


@contextmanager
def _optional_part(page: Page, title: str) -> Iterator[None]:
    """A part of the page that shows a warning, if the wall lacks the data for it."""
    page.heading(title)
    try:
        yield
    except InputError as error:
        page.warnings([f"Not computed. {error}"])


def _cases(page: Page, wall: Wall, cases: list[str], errors: pd.DataFrame) -> None:
    compared = compare_cases(wall, cases)
    shown = compared[
        [
            "case",
            "yield_drift_pct",
            "yield_base_shear",
            "stiffness",
            "degree_of_coupling",
            "first_yield",
        ]
    ]
    in_tests = (
        errors[errors["quantity"] == "stiffness"].set_index("model")["mean_error_pct"].round()
    )
    page.text(
        "First yield under load to the right. The last column is the case's mean error "
        "in the tests."
    )
    page.table(shown.assign(stiffness_error_in_tests_pct=shown["case"].map(in_tests)))
    if structure_of(wall).reinforced:
        noted = [case for case, notes in zip(cases, compared["notes"], strict=True) if notes]
        page.warnings_by_case(
            {case: first_yield(ElasticBuilder(case).build(wall)).notes for case in noted}
        )


def _pushover(
    page: Page, wall: Wall, builder: FiberBuilder, drift_pct: float, sheet: DesignSheet | None
) -> list[str]:
    """Returns what the pushovers found against the sheet's verdict."""
    doubts: list[str] = []
    frame = builder.build(wall)
    keys = (
        "model",
        "status",
        "peak_base_shear",
        "peak_base_shear_range",
        "yield_drift_pct",
        "drift_capacity_pct",
        "drift_at_20_loss_range_pct",
        "failure_mode",
        "failure_member",
    )
    for direction, side in ((1, "right"), (-1, "left")):
        run = pushover(frame, drift_pct, direction=direction, p_delta=True)
        page.heading(f"To the {side}, with P-delta", 3)
        page.summary(run, *keys)
        if sheet:
            doubts += [f"Pushed to the {side}, {doubt}." for doubt in pushover_doubts(run, sheet)]
        drawn = figures(run) if direction > 0 else figures(run, "curve", "deformed")
        page.figures(f"Pushover to the {side}.", *drawn.values())
    page.heading("Plastic mechanism", 3)
    page.summary(
        plastic_mechanism(wall),
        "plastic_shear",
        "degree_of_coupling",
        "shear_demand_ratio",
        "tension_ratio",
        "compression_ratio",
    )
    return doubts
