"""The nonlinear member models. Each module here adds its own `MODELS` to the list."""

import pkgutil
from functools import cache
from importlib import import_module

from cwmodels.builders.nonlinear import NonlinearMembers


@cache
def member_models() -> dict[str, type[NonlinearMembers]]:
    """Every model by name."""
    modules = (
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    )
    return {name: members for module in modules for name, members in module.MODELS.items()}
