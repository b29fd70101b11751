"""Field types for input files: quantities with units, forgiving keys, plain errors."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Annotated, Any, NoReturn, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import core_schema

from cwmodels.errors import InputError, choose, unknown
from cwmodels.wall.units import (
    AREA,
    FORCE,
    LENGTH,
    Dimension,
    System,
    split_quantity,
    unit_size,
)

T = TypeVar("T")
_SYSTEMS: ContextVar[tuple[System, System]] = ContextVar("systems", default=("US", "US"))


@contextmanager
def reading(given: System = "US", kept: System | None = None) -> Iterator[None]:
    """Validate bare numbers as `given` units, keep them as `kept`, and raise plain errors."""
    token = _SYSTEMS.set((given, kept or given))
    try:
        yield
    except ValidationError as error:
        raise _plain(error) from None
    finally:
        _SYSTEMS.reset(token)


@dataclass(frozen=True)
class Measure:
    """A number or a quantity with its unit. The likely range is in inside units."""

    dimension: Dimension
    low: float = 1e-6
    high: float = 1e9

    def parse(self, value: object) -> float:
        given, kept = _SYSTEMS.get()
        size = self.dimension.size(given)
        if isinstance(value, str):
            number, unit = split_quantity(value)
            size = unit_size(unit, self.dimension) if unit else size
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = math.nan if isinstance(value, int) and abs(value) > 1e300 else float(value)
        else:
            raise InputError(f'needs a {self.dimension.name}: a number, or text like "12 ft".')
        if not math.isfinite(number):
            raise InputError(f"{str(value)[:40]} is not a finite number. Give a real value.")
        # The slack lets a value on a bound survive a change of units.
        if not self.low - abs(self.low) * 1e-9 <= number * size <= self.high * (1 + 1e-9):
            self._refuse(number * size, given)
        return number * (size / self.dimension.size(kept))

    def _refuse(self, value: float, system: System) -> NoReturn:
        shown, low, high = (self.dimension.express(x, system) for x in (value, self.low, self.high))
        unit = self.dimension.label(system)
        if value <= 0 <= self.low:
            bound = "above zero" if self.low else "of zero or more"
            raise InputError(f"is {shown:g} {unit}. Give a {self.dimension.name} {bound}.")
        raise InputError(
            f"{shown:g} {unit} is outside the likely range, {low:.4g} to {high:.4g} {unit}. "
            f"Is it a slip of units? Bare numbers here are in {unit}; "
            'any other unit goes in quotes, like "5000 psi" or "3.6 m".'
        )

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_before_validator_function(self.parse, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        units = f"{self.dimension.us_label} or {self.dimension.si_label}"
        return {"type": ["number", "string"], "description": f"{units}, or text with its unit"}


class FrozenDict(dict[str, T]):
    """A dict that keeps the model holding it immutable and hashable."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A wall cannot be changed in place. Use wall.replace({...}).")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[str, T]]]:
        return type(self), (dict(self),)


def tidy_key(key: object) -> str:
    """A key as the schema spells it: lower case, with underscores."""
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def tidy_keys(data: Any) -> Any:
    """Apply `tidy_key` to one table, refusing keys that then collide."""
    if not isinstance(data, Mapping):
        return data
    tidied: dict[str, Any] = {}
    for key, value in data.items():
        if tidy_key(key) in tidied:
            raise InputError("is given twice, spelt two ways. Keep one.", str(key))
        tidied[tidy_key(key)] = value
    return tidied


def _plain_number(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("needs a number, not true or false.")
    return int(value) if isinstance(value, Integral) else value


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def one_of(kind: str, *choices: str) -> BeforeValidator:
    """Accept the choices in any letter case."""
    return BeforeValidator(lambda value: choose(kind, value, choices))


Length = Annotated[float, Measure(LENGTH, 0.02, 1e6)]
Offset = Annotated[float, Measure(LENGTH, 0.0, 1e6)]
Area = Annotated[float, Measure(AREA)]
Force = Annotated[float, Measure(FORCE)]
Load = Annotated[float, Measure(FORCE, 0.0)]
Ratio = Annotated[float, BeforeValidator(_plain_number), Field(allow_inf_nan=False)]
Positive = Annotated[Ratio, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(_plain_number)]
Count = Annotated[Whole, Field(ge=1, le=10_000)]
Name = Annotated[str, AfterValidator(tidy_key)]
Named = Annotated[dict[str, T], BeforeValidator(tidy_keys), AfterValidator(FrozenDict)]
Each = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[tuple[T, ...], Tag("<list>")],
    Discriminator(lambda value: "<list>" if _is_list(value) else "<one>"),
]


class Table(BaseModel):
    """One table of an input file."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        data = tidy_keys(data)
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise InputError(unknown("key", key, cls.model_fields), key)
        return data

    @classmethod
    def read(cls, data: Any) -> Self:
        """Validate a table that holds no bare quantities."""
        with reading():
            return cls.model_validate(data)


def check_format(data: Mapping[str, Any], newest: int) -> None:
    """Refuse a file from a later release before its keys are judged."""
    version = tidy_keys(data).get("format", newest)
    if str(version).strip() not in map(str, range(1, newest + 1)):
        cure = f"This release reads formats up to {newest}; upgrade cwmodels."
        raise InputError(f"{version!r} is not a known format. {cure}", "format")


def _plain(error: ValidationError) -> InputError:
    """The first problem, with its key spelt as in the file. Lists count from 1."""
    first = error.errors(include_url=False)[0]
    key = ""
    for part in first["loc"]:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif not re.fullmatch(r"<[a-z-]+>", part):
            key += f".{part}"
    cause = first.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.problem, f"{key}.{cause.key}".strip("."))
    if first["type"] == "missing":
        problem = "is missing. Add it."
    elif first["type"] in ("model_type", "dict_type"):
        problem = "must be a table of keys, like [name] or { key = value }."
    elif first["type"] == "tuple_type":
        problem = "must be a list: [a, b] for values, or [[name]] for tables."
    else:
        wanted = first["msg"].replace("Input should be", "Give")
        problem = f"{str(first['input'])[:40]!r} will not do. {wanted}."
    return InputError(problem, key.strip("."))
