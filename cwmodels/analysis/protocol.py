"""A cyclic protocol from its own file."""

from pathlib import Path

from cwmodels.errors import InputError, located
from cwmodels.files.columns import read_columns
from cwmodels.files.text import read_toml
from cwmodels.wall.fields import check_format, tidy_keys
from cwmodels.wall.schema import Protocol

PROTOCOL_FORMAT = 1


def read_protocol(path: str | Path) -> list[float]:
    """The drift peak of each cycle, in percent.

    The file is TOML with `peaks` and `cycles`, or a table of peaks with an optional cycles column.
    """
    if Path(path).suffix.lower() == ".toml":
        tables = read_toml(path)
        with located(path):
            check_format(tables, PROTOCOL_FORMAT)
            keys = {key: value for key, value in tidy_keys(tables).items() if key != "format"}
            return Protocol.read(keys.get("protocol", keys)).targets()[::2]
    table = read_columns(path)
    with located(path):
        columns, counted = table.matrix().T.tolist(), table.find("cycle|repeat|count")
        if len(columns) > 2 or table.find(r"[(\[_ ](mm|in|cm)\b"):
            raise InputError(
                "needs drift peaks in percent, and at most a column of cycles beside them."
            )
        cycles = columns.pop(counted[0] if counted else 1) if len(columns) == 2 else 1
        return Protocol.read({"peaks": columns[0], "cycles": cycles}).targets()[::2]
