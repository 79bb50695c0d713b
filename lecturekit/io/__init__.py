"""Reading data files, and keeping results. All of it is reached as ``lk.read_points`` and so on."""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
