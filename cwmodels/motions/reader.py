"""Reading a record file. Units and time steps are never guessed."""

import math
import re
from pathlib import Path

from cwmodels.errors import InputError, choose, located
from cwmodels.files import limits
from cwmodels.files.columns import as_text
from cwmodels.files.text import read_bytes
from cwmodels.motions.formats import other_quantity, parse_record
from cwmodels.motions.record import Record, synthetic_record
from cwmodels.wall.units import FOOT, GRAVITY, METRE, MM

_LENGTHS = {"m": METRE, "cm": 10 * MM, "mm": MM, "in": 1.0, "ft": FOOT}
_IN_G = {"g": 1.0, "%g": 0.01, "mg": 0.001, "gal": 10 * MM / GRAVITY} | {
    f"{name}/s2": size / GRAVITY for name, size in _LENGTHS.items()
}
_OTHER_SUFFIXES = {".vt2": "velocity", ".dt2": "displacement"}
_STRONGEST_G = 6.0  # half as much again as any recorded


def _in_g(unit: str) -> float:
    spelled = re.sub(r"\s|\^|\*\*", "", unit.lower()).replace("sec", "s").replace("inch", "in")
    spelled = spelled.replace("²", "2").replace("/s/s", "/s2")
    return _IN_G[choose("unit of acceleration", spelled, _IN_G, "--units")]


def read_record(
    path: str | Path,
    units: str | None = None,
    dt: float | None = None,
    column: int | str | None = None,
) -> Record:
    """Read a PEER AT2, ESM, K-NET, text, CSV or xlsx record; "synthetic:SEED" makes one up.

    Give `units` and `dt` only where the file does not state them.
    """
    made_up = re.fullmatch(r"synthetic(?::(\d{1,9}))?", str(path).strip().lower())
    if made_up and not Path(path).is_file():
        return synthetic_record(int(made_up[1] or 0))
    data = read_bytes(path, limits.DATA_BYTES)
    with located(path):
        if kind := _OTHER_SUFFIXES.get(Path(path).suffix.lower()):
            raise other_quantity(kind)
        parsed = parse_record(as_text(data), column, dt is not None)
        unit, step = parsed.unit or units, parsed.dt or dt
        needs = {"its units": unit is None, "its time step": step is None}
        if unit is None or step is None:
            flags = zip(
                needs.values(), ("--units (g, m/s2, cm/s2, in/s2)", "--dt in seconds"), strict=True
            )
            raise InputError(
                f"does not state {' or '.join(what for what, absent in needs.items() if absent)}. "
                f"Give {' and '.join(flag for absent, flag in flags if absent)}."
            )
        if units and not math.isclose(_in_g(units), _in_g(unit)):
            raise InputError(f"is {units}, but the file says {unit}. Leave it out.", "--units")
        if dt is not None and not math.isclose(dt, step, rel_tol=1e-3):
            raise InputError(f"is {dt:g}, but the file says {step:g} s. Leave it out.", "--dt")
        record = Record(parsed.values * _in_g(unit), step, Path(path).name)
        if record.pga_g > _STRONGEST_G:
            problem = f"as {unit}, the peak is {record.pga_g:.3g} g, beyond any earthquake."
            raise InputError(f"{problem} Is it a slip of units?", "--units")
        return record
