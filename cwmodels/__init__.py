"""Reinforced-concrete coupled walls on OpenSeesPy, with each method's measured error.

The public names are listed in `__init__.pyi`. Each is imported on first use, which keeps the
command line quick to start.
"""

import lazy_loader

from cwmodels.version import VERSION

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = VERSION
