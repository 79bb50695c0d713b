"""The names under which the library's classes and functions are saved. Nothing else is imported."""

import importlib
import inspect
from functools import cache, reduce
from typing import Any

_PACKAGES = ("mcmc", "imaging", "geostat", "points", "mrf", "gibbs", "cox", "objects", "mosaics")


def name_of(thing: Any) -> str | None:
    """Such as "gibbs.Strauss", or "gibbs._chain:PointChain"; None if it is not the library's."""
    plain = getattr(thing, "py_func", thing)
    module, name = getattr(plain, "__module__", None) or "", getattr(plain, "__qualname__", "")
    if not module.startswith("lecturekit."):
        return None
    module = module.removeprefix("lecturekit.")
    package = module.partition(".")[0]
    for candidate in (f"{package}.{name}", f"{module}:{name}"):
        if find(candidate) is thing:
            return candidate
    return None


@cache
def find(name: str) -> Any:
    """The class or function, or None."""
    module, _, path = name.partition(":" if ":" in name else ".")
    if module.partition(".")[0] not in (*_PACKAGES, "core") or "__" in name:
        return None
    try:
        thing = reduce(getattr, path.split("."), importlib.import_module(f"lecturekit.{module}"))
    except (ImportError, AttributeError):
        return None
    plain = getattr(thing, "py_func", thing)
    ours = (getattr(plain, "__module__", None) or "").startswith("lecturekit.")
    return thing if ours and (inspect.isclass(plain) or inspect.isfunction(plain)) else None
