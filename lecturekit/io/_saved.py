"""Keeping results."""

import os
from collections.abc import Mapping
from typing import Any

from lecturekit.core import files
from lecturekit.core.saving import netcdf


def save(result: Any, path: str | os.PathLike[str]) -> None:
    """Write a pattern, window, model, fit, result or chain, or a list or dict of them, to a file.

    The file is netCDF, which plain xarray opens too, and holds no code. It replaces an earlier one
    only once it is complete. A fit by Monte Carlo likelihood keeps its estimates and its model, but
    not its samplers, so run :func:`lecturekit.mcmc.likelihood_ratio_test` before you leave it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> chain = lk.mrf.Ising(0.4).chain((8, 8), rng=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     lk.save(chain, pathlib.Path(folder, "chain.nc"))
    ...     again = lk.load(pathlib.Path(folder, "chain.nc"))
    >>> lk.mcmc.run(chain, 50).equals(lk.mcmc.run(again, 50))
    True
    """
    if isinstance(result, str | os.PathLike):
        raise TypeError("save takes the result first and the path second: lk.save(result, path).")
    netcdf.write(result, files.as_path(path))


def load(path: str | os.PathLike[str], *, own: Mapping[str, Any] | None = None) -> Any:
    """Read what :func:`save` wrote. A chain goes on exactly as the saved one would have.

    If it used functions or classes of your own, the error names them, and you pass them in again
    by those names, as in ``own={"Cone": Cone}``. A lambda is named after the argument that it was.
    """
    if not isinstance(own, Mapping | None):
        raise TypeError(f"own must be a dict from names to your functions, but is {own!r}.")
    return netcdf.read(files.as_path(path), own or {})
