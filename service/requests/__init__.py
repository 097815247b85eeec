"""The bodies of the JSON routes, a file for each.

They are listed in `__init__.pyi`. Each is imported when it is first used, so that a command loads
only the solver that it runs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
