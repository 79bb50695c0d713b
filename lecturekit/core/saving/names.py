"""The names under which the library's classes and functions are saved. Nothing else is imported."""

import importlib
import inspect
from functools import cache, reduce
from typing import Any

_PACKAGES = ("mcmc", "imaging", "geostat", "points", "mrf", "gibbs", "cox", "objects", "mosaics")
# These touch files or unpickle, and no result holds anything of theirs.
_BARRED = tuple(
    f"lecturekit.{module}"
    for module in (
        *("core.files", "core.saving", "core.workers", "core.loops", "core.blas"),
        *("mcmc._run", "mcmc._legs", "mcmc._checkpoint"),
    )
)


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
    if not (inspect.isclass(plain) or inspect.isfunction(plain)):
        return None
    # A module also holds what it imports, so the thing's own home decides.
    home = plain.__module__ or ""
    ours = home.startswith(tuple(f"lecturekit.{package}." for package in (*_PACKAGES, "core")))
    return thing if ours and not home.startswith(_BARRED) else None


def is_method(owner: Any, name: str) -> bool:
    """Whether the library defines this method. No property runs to find out."""
    function = inspect.getattr_static(owner, name, None)
    return not inspect.isclass(owner) and inspect.isfunction(function) and bool(name_of(function))


def is_sampler(function: Any) -> bool:
    """A file may fix the arguments of compiled code only, which reaches nothing but its arrays."""
    if inspect.ismethod(function):
        return name_of(function.__func__) == "core.callbacks:Callback.call"
    return hasattr(function, "py_func") and name_of(function) is not None
