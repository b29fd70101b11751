"""Stand-alone OpenSeesPy scripts: a frame's own commands, and a copy of the stepping code."""

import ast
import inspect
import pprint
import textwrap
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from cwmodels.analysis.elastic.unit_response import TRIAL_LOAD
from cwmodels.analysis.history.plan import Damping, modes_for_shaking, plan_shaking, require_suited
from cwmodels.analysis.modal import dynamic_frame
from cwmodels.analysis.pushover.run import Push, cyclic_targets
from cwmodels.analysis.recording.recorder import under_gravity
from cwmodels.builders.frame import Frame
from cwmodels.codes.asce7.lateral_force import load_shares
from cwmodels.engine import leaps, loader, pushing, rules, shaking, stepping
from cwmodels.engine.commands import Command
from cwmodels.engine.signals import Signal, total
from cwmodels.errors import InputError, require_between
from cwmodels.files.output import write_file
from cwmodels.mechanics import strength_loss
from cwmodels.motions.record import Record
from cwmodels.version import VERSION
from cwmodels.wall.units import FORCE, LENGTH

_DEFAULT_DRIFT_PCT = 3.0
_ANGLE_COMMENT = "# The model's X lies along the load, at this many degrees from the plan's x\n"
_LINE_WIDTH = 96  # without the indent

_HEADER = f'''"""A coupled wall in plain OpenSeesPy, exported by cwmodels {VERSION}.

It needs only openseespy. The model is in kip, inch and second; the result is printed as JSON in
the wall's own units.
"""
'''
_START = """
def main():
    ops = load_opensees()
    ops.logFile(os.devnull, "-noEcho")  # remove this line to see the engine's messages
    ops.wipe()

    def read(terms):
        return sum(getattr(ops, call)(tag, dof) * weight for call, tag, dof, weight in terms)

"""
_FIRST_YIELD = '''
    build(ops)
    ops.constraints(CONSTRAINTS)
    ops.numberer(NUMBERER)
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")

    def solve():
        """Take one load step; return the sway, the piers' base moment and each checked moment."""
        if ops.analyze(1) != 0:
            raise RuntimeError("the frame is a mechanism")
        moments = [read(terms) for *_, terms in YIELD_CHECKS]
        return ops.nodeDisp(CONTROL_NODE, 1), read(BASE_MOMENT), moments

    sway_0, base_0, gravity = solve()
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for node, force in LATERAL_LOADS:
        ops.load(node, force, *[0.0] * (len(ops.nodeDisp(node)) - 1))
    sway, base, moments = solve()

    shear = abs(sum(force for _, force in LATERAL_LOADS))
    overturning = sum(force * (ops.nodeCoord(node)[-1] - GRADE) for node, force in LATERAL_LOADS)
    result = {
        "stiffness": shear / abs(sway - sway_0) / KIP_PER_FORCE_UNIT * INCH_PER_LENGTH_UNIT,
        "degree_of_coupling": 1 - (base - base_0) / overturning,
    }
    factors = [
        (max(strength - start, 0.0) / (end - start), member)
        for (member, strength, _), start, end in zip(YIELD_CHECKS, gravity, moments)
        if end > start
    ]
    if factors:
        factor, result["first_yield"] = min(factors, key=lambda pair: float(f"{pair[0]:.7g}"))
        result["yield_base_shear"] = factor * shear / KIP_PER_FORCE_UNIT
        result["yield_drift_pct"] = 100 * factor * abs(sway - sway_0) / CONTROL_HEIGHT
    return result
'''
_GRAVITY = """    ops = Journal(ops)
    build(ops)
    stepper = Stepper(ops, SETUP, LeapGuard(ops, FAILURE_GAUGES) if FAILURE_GAUGES else None)
    if not stepper.apply_gravity():
        raise RuntimeError("no equilibrium under gravity")
"""
_PUSH = """    pusher = Pusher(stepper, LOAD_SHARES)
    status = pusher.run(TARGET_DRIFTS, LARGEST_STEP, lambda: None)
    shears = [SIGN * shear / KIP_PER_FORCE_UNIT for shear in pusher.base_shear]
    loss = first_loss(pusher.drift, pusher.base_shear)
    return {
        "status": "strength_lost" if loss else status,
        "drift_capacity_pct": loss and 100 * loss.drift,
        "drift_pct": [SIGN * 100 * drift for drift in pusher.drift],
        "base_shear": shears,
        "peak_base_shear": max(map(abs, shears)),
        "fallbacks": stepper.fallbacks,
        "doubtful_steps": stepper.doubtful_steps,
    }
"""
_SHAKE = """    at_rest, roof, shears = stepper.floor_displacements()[-1], [0.0], [0.0]

    def observe():
        roof.append((stepper.floor_displacements()[-1] - at_rest) / INCH_PER_LENGTH_UNIT)
        shears.append(read(BASE_SHEAR) / KIP_PER_FORCE_UNIT)

    return {
        "status": Shaker(stepper, SHAKING).run(observe),
        "peak_roof_displacement": max(map(abs, roof)),
        "peak_base_shear": max(map(abs, shears)),
        "time": SHAKING.times()[: len(roof)],
        "roof_displacement": roof,
        "base_shear": shears,
        "fallbacks": stepper.fallbacks,
        "doubtful_steps": stepper.doubtful_steps,
    }
"""
_END = """

if __name__ == "__main__":
    about = {"name": WALL, "model": MODEL, "units": UNITS, "p_delta": P_DELTA}
    print(json.dumps({**about, **main()}))
"""


class _Analysis(NamedTuple):
    """The parts of a script that depend on its analysis."""

    frame: Frame
    modules: list[ModuleType]  # whose source is copied in
    constants: dict[str, object]
    body: str  # of `main`


def write_script(
    frame: Frame,
    path: str | Path,
    drift_pct: float | None,
    peaks: Sequence[float] | None,
    record: Record | None,
    p_delta: bool | None,
) -> Path:
    """See `Frame.to_script`."""
    options_given = sum(option is not None for option in (drift_pct, peaks, record))
    if options_given > 1:
        raise InputError("give one of drift_pct, peaks and record.")
    if Path(path).suffix.lower() != ".py":
        raise InputError("is not a Python file. Give a name that ends in .py.", source=str(path))
    if p_delta is None:
        p_delta = record is not None
    if record is not None:
        analysis = _time_history(frame, record, p_delta)
    elif options_given or p_delta or not frame.linear:
        analysis = _pushover(frame, drift_pct, peaks)
    else:
        analysis = _first_yield(frame)
    return write_file(path, _script(analysis, p_delta))


def _script(analysis: _Analysis, p_delta: bool) -> str:
    frame = analysis.frame
    wall = frame.wall
    labels: dict[str, object] = {
        "WALL": wall.name,
        "MODEL": frame.model,
        "UNITS": wall.units,
        "P_DELTA": p_delta,
        **({_ANGLE_COMMENT + "ANGLE": frame.angle} if wall.is_core else {}),
        "KIP_PER_FORCE_UNIT": FORCE.size(wall.units),
        "INCH_PER_LENGTH_UNIT": LENGTH.size(wall.units),
    }
    imports, sources = zip(*map(_imports_and_source, analysis.modules), strict=True)
    import_lines = {"import json", "import os"}.union(*imports)
    parts = [
        _HEADER,
        "\n".join(sorted(import_lines, key=lambda line: (line.startswith("from"), line))),
        "\n" + _assignments(labels) + "\n\n",
        "def build(ops):\n" + "\n".join(map(_command_line, frame.all_commands(p_delta))) + "\n\n",
        *(source + "\n\n" for source in sources),
        _assignments(analysis.constants) + "\n",
        _START + analysis.body + _END,
    ]
    return "\n".join(parts)


def _command_line(command: Command) -> str:
    name, *arguments = command
    if name == "#":
        return f"\n    # {arguments[0]}"
    call = f"ops.{name}({', '.join(map(repr, arguments))})"
    return "    " + textwrap.fill(
        call, _LINE_WIDTH, subsequent_indent=" " * 8, break_on_hyphens=False
    )


def _assignments(values: dict[str, object]) -> str:
    """User text reaches the script only through `repr`, so it can never become code."""
    lines = []
    for name, value in values.items():
        if isinstance(value, tuple) and hasattr(value, "_asdict"):
            rows = (f"    {k}={_literal(v)},\n" for k, v in value._asdict().items())
            lines.append(f"{name} = {type(value).__name__}(\n{''.join(rows)})")
        else:
            lines.append(f"{name} = {_literal(value)}")
    return "\n".join(lines)


def _literal(value: object) -> str:
    if isinstance(value, str):
        return ascii(value)
    return pprint.pformat(value, width=_LINE_WIDTH, compact=True).replace("\n", "\n    ")


def _imports_and_source(module: ModuleType) -> tuple[set[str], str]:
    """A module's standard-library imports, and its source after them."""
    source = inspect.getsource(module)
    imports = [n for n in ast.parse(source).body if isinstance(n, ast.Import | ast.ImportFrom)]
    outside = {line for line in map(ast.unparse, imports) if "cwmodels" not in line}
    return outside, "\n".join(source.split("\n")[imports[-1].end_lineno :]).strip()


def _terms(signal: Signal) -> list[tuple[object, object, int, float]]:
    """The call, tag, degree of freedom and weight of each term in a sum of readings."""
    return [
        (query[0], query[1], at + 1, weight) for (query, at), weight in signal.items() if weight
    ]


def _first_yield(frame: Frame) -> _Analysis:
    structure = frame.structure
    setup = frame.setup
    forces = (frame.direction or 1) * TRIAL_LOAD * setup.tolerance * load_shares(structure)
    checks = [
        (str(limit.member), limit.threshold, _terms(limit.signal))
        for limit in frame.limits
        if limit.event == "yield" and structure.reinforced
    ]
    constants: dict[str, object] = {
        "CONSTRAINTS": setup.constraints,
        "NUMBERER": "Plain" if structure.core else "RCM",
        "CONTROL_NODE": setup.control_node,
        "CONTROL_HEIGHT": setup.control_height,
        "GRADE": structure.grade,
        "BASE_MOMENT": _terms(total(frame.outputs["pier_moment"])),
        "LATERAL_LOADS": [
            (node, force / len(nodes))
            for nodes, force in zip(setup.floor_nodes, forces.tolist(), strict=True)
            for node in nodes
        ],
        "# Member, yield moment, and the (call, tag, direction, weight) that give its moment\n"
        "YIELD_CHECKS": checks,
    }
    return _Analysis(frame, [loader], constants, _FIRST_YIELD.lstrip("\n"))


def _stepping_modules(frame: Frame) -> list[ModuleType]:
    modules: list[ModuleType] = [loader, leaps, stepping]
    if frame.setup.rules:
        modules.append(rules)
    return modules


def _pushover(frame: Frame, drift_pct: float | None, peaks: Sequence[float] | None) -> _Analysis:
    """Cyclic, if `peaks` are given."""
    modules = [*_stepping_modules(frame), pushing, strength_loss]
    if peaks is not None:
        frame = frame.facing(0)
    if drift_pct is None:
        drift_pct = _DEFAULT_DRIFT_PCT
    require_between("drift_pct", drift_pct, 1e-4, 20)
    sign = frame.direction or 1
    targets = [sign * drift_pct] if peaks is None else cyclic_targets(frame.wall, peaks)
    push = Push.along(targets, step_pct=None, pattern="fixed", p_delta=False)
    constants: dict[str, object] = {
        "SETUP": frame.setup,
        "FAILURE_GAUGES": frame.failure_gauges(),
        "LOAD_SHARES": load_shares(frame.structure).tolist(),
        "SIGN": sign,
        "TARGET_DRIFTS": list(push.targets),
        "LARGEST_STEP": push.largest_step,
    }
    return _Analysis(frame, modules, constants, _GRAVITY + _PUSH)


def _time_history(frame: Frame, record: Record, p_delta: bool) -> _Analysis:
    modules = [*_stepping_modules(frame), shaking]
    require_suited(frame, record)
    frame = dynamic_frame(frame, "a time history")
    with under_gravity(frame, p_delta) as (stepper, _):
        eigen = modes_for_shaking(stepper)
    leaning = frame.outputs["leaning_shear"] if p_delta else []
    constants: dict[str, object] = {
        "SETUP": frame.setup,
        "FAILURE_GAUGES": frame.failure_gauges(),
        "BASE_SHEAR": _terms(total([*frame.outputs["pier_shear"], *leaning])),
        "SHAKING": plan_shaking(frame, eigen, record, Damping(), dt=None, rest=None),
    }
    return _Analysis(frame, modules, constants, _GRAVITY + _SHAKE)
