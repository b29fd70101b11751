"""The wall that users hold."""

import re
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, cast

import tomli_w
from pydantic import ConfigDict, PrivateAttr

from cwmodels.errors import InputError, choose, located, unknown
from cwmodels.files.output import write_file
from cwmodels.wall.fields import check_format, reading, tidy_key, tidy_keys
from cwmodels.wall.schema import WALL_FORMAT, WallFile
from cwmodels.wall.structure import Structure, lay_out
from cwmodels.wall.units import System

if TYPE_CHECKING:
    import pandas as pd

_NOT_INPUTS = ("format", "name", "reference", "units", "provenance")


class Wall(WallFile):
    """A coupled wall: frozen, validated and picklable.

    The keyword arguments are the tables of the wall file, as dicts and lists. Attributes read
    back in the wall's own units.
    """

    model_config = ConfigDict(title="cwmodels wall file")
    _source: str = PrivateAttr("")

    def __init__(self, /, **tables: Any) -> None:
        check_format(tables, WALL_FORMAT)
        units = tidy_keys(tables).get("units")
        if units is None:
            raise InputError('is missing. Add units = "US" or units = "SI".', "units")
        with reading(_system(units)):
            super().__init__(**tables)
        structure_of(self)

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any], source: str = "") -> Self:
        """Build a wall from the tables of a file. `source` names it in error messages."""
        with located(source):
            wall = cls(**tables)
        wall._source = source
        return wall

    @property
    def source(self) -> str:
        """The file that the wall came from, or else its name."""
        return self._source or self.name

    def to_dict(self) -> dict[str, Any]:
        """The tables of the wall's file."""
        given = _plain(self.model_dump(exclude_unset=True, exclude_none=True))
        return {**given, "format": WALL_FORMAT}

    def save(self, path: str | Path) -> Path:
        """Write the wall as a TOML file."""
        return write_file(path, tomli_w.dumps(self.to_dict()))

    def in_units(self, units: str) -> Self:
        """The same wall with its numbers in "US" or "SI" units."""
        tables = _converted(self, _system(units)).model_dump(exclude_unset=True, exclude_none=True)
        return self.from_dict(_plain(tables), self._source)

    def get(self, key: str) -> Any:
        """The value at a dotted key, such as "section.pier.length" or "pier[2].gravity"."""
        with located(self.source):
            holder, name = _holders(_plain(self.model_dump()), key)[0]
            if isinstance(holder, dict) and name not in holder:
                raise InputError(unknown("key", name, holder), key)
            return holder[name]

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with values changed by dotted key, and checked again. None removes a key.

        "pier.gravity" changes every pier; "pier[2].gravity" changes the second.
        """
        tables = self.to_dict()
        with located(self.source):
            for key, value in changes.items():
                if tidy_key(key) == "units":
                    raise InputError("would relabel every number. Use wall.in_units().", key)
                for holder, name in _holders(tables, key):
                    if value is None and isinstance(holder, dict):
                        holder.pop(name, None)
                    else:
                        holder[name] = _plain(value)
                if self.provenance and not tidy_key(key).startswith(_NOT_INPUTS):
                    _mark_changed(tables.setdefault("provenance", {}), key)
        return self.from_dict(tables, self._source)

    def inputs(self) -> "pd.DataFrame":
        """Every given value, with its mark (stated, derived or assumed) and the reason."""
        import pandas as pd

        rows = []
        for key, value in _leaves(self.to_dict()):
            if key.partition(".")[0] not in _NOT_INPUTS:
                mark, _, reason = self._provenance_of(key).partition(":")
                rows.append((key, value, mark.strip().lower(), reason.strip()))
        return pd.DataFrame(rows, columns=["key", "value", "mark", "reason"])

    def _matching(self, pattern: str) -> dict[str, Any]:
        """The given values that a key, or a pattern of keys, covers."""
        return {key: value for key, value in _leaves(self.to_dict()) if _covers(pattern, key)}

    def _provenance_of(self, key: str) -> str:
        """The note of the most specific pattern that covers a key."""
        covering = [pattern for pattern in self.provenance if _covers(pattern, key)]
        best = max(covering, key=lambda p: (p.count("."), -p.count("*"), len(p)), default=None)
        return self.provenance[best] if best else ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wall) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def __repr__(self) -> str:
        size = f"{self.stories.count} stories, {len(self.pier)} piers"
        return f"<Wall {self.name!r}: {size}, {self.units} units>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from html import escape

        return f"<b>{escape(self.name)}</b> ({self.units}){self.inputs().to_html(index=False)}"


@lru_cache(maxsize=64)
def structure_of(wall: Wall) -> Structure:
    """The wall laid out in inside units."""
    return lay_out(_converted(wall, "US"))


def _system(units: object) -> System:
    return cast(System, choose("unit system", units, ("US", "SI"), "units"))


def _converted(wall: Wall, units: System) -> WallFile:
    with reading(wall.units, units):
        return WallFile.model_validate(wall.to_dict() | {"units": units})


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _holders(tables: dict[str, Any], key: str) -> list[tuple[Any, Any]]:
    """Each (container, key or index) that a dotted key addresses."""
    holders: list[tuple[Any, Any]] = [([tables], 0)]
    for part in re.findall(r"\[\d+\]|[^.\[\]]+", key):
        reached: list[tuple[Any, Any]] = []
        for holder, name in holders:
            value = holder.setdefault(name, {}) if isinstance(holder, dict) else holder[name]
            if part.startswith("["):
                if not (isinstance(value, list) and 1 <= int(part[1:-1]) <= len(value)):
                    raise InputError(f"has no item {part}. Lists count from 1.", key)
                reached.append((value, int(part[1:-1]) - 1))
                continue
            for item in value if isinstance(value, list) else [value]:
                if not isinstance(item, dict):
                    raise InputError(f"has no table that could hold {part!r}. Check it.", key)
                named = name in ("section", "concrete", "steel") and holder is tables
                if named and tidy_key(part) not in item and not key.endswith(f".{part}"):
                    raise InputError(unknown(name, part, item), key)
                reached.append((item, tidy_key(part)))
        holders = reached
    if not holders or not key.strip(".[] "):
        raise InputError("addresses nothing in this wall. Check the key.", key)
    return holders


def _covers(pattern: str, key: str) -> bool:
    """Whether a pattern names a key or a table above it. It may leave out list numbers."""
    escaped, spellings = pattern.replace("[", "[[]"), (key, re.sub(r"\[\d+\]", "", key))
    return any(fnmatchcase(k, escaped + tail) for k in spellings for tail in ("", ".*"))


def _mark_changed(provenance: dict[str, str], key: str) -> None:
    key = tidy_key(key)
    for pattern in [pattern for pattern in provenance if _covers(key, pattern)]:
        del provenance[pattern]
    provenance[key] = "assumed: changed from the file"


def _leaves(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _leaves(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, item in enumerate(value, 1):
            yield from _leaves(item, f"{key}[{number}]")
    else:
        yield key, value
