"""Sparewise as a library: describe a `Fleet`, and pass it to a solver.

The public names are listed in `__init__.pyi`, and each is imported when it is first used. The
modules below this package may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
