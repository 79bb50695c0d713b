"""Does a model make components like the image's?"""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images, loops, ranks, validate
from lecturekit.core.types import Floats, Seed
from lecturekit.mrf._components import components
from lecturekit.mrf._posterior import Prior

_NAMES = {"area": "area", "perimeter": "perimeter", "shape": "perimeter / root of area"}


def component_envelope(
    image: Any,
    model: Prior,
    characteristic: Any = "area",
    *,
    color: int | None = None,
    neighbors: int = 8,
    sweeps: int = 500,
    simulations: int = 39,
    kind: str = "global",
    level: float = 0.05,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Any:
    """The distribution of a characteristic among the image's components, against a model's.

    Parameters
    ----------
    image : array_like
        The data.
    model : Ising, Potts, DiscreteField, or a component, filter or morphological field
        Usually a fitted one.
    characteristic : {"area", "perimeter", "shape"} or a list of them
        ``"shape"`` is the perimeter over the root of the area. A list shares the simulations, and
        gives a dict of envelopes.
    color : int, optional
        Only components with this one of the model's values.
    neighbors : {8, 4}
        As for :func:`components`.
    sweeps : int
        Each simulation is a chain of this length from the image itself. Too short a one flatters
        the model.
    simulations, kind, level, rng, executor, progress
        As for :func:`lecturekit.points.envelope`.
    """
    if not isinstance(model, Prior):
        raise TypeError(f"model must be a field of colors, not a {type(model).__name__}.")
    several = isinstance(characteristic, list | tuple)
    wanted = [
        validate.choice("characteristic", c, _NAMES)
        for c in (characteristic if several else [characteristic])
    ]
    ranks.check_options(simulations, kind, level)
    if color is not None:
        validate.choice("color", color, model.values)
    start = np.array(model.values)[model._labels("image", images.pixels("image", image))]
    grids = {
        "area": np.geomspace(1, start.size, 40),
        "perimeter": np.geomspace(4, 4 * start.size, 40),
        "shape": np.geomspace(4, 4 * start.size**0.5, 40),
    }
    task = _Simulation(
        model, start, validate.count("sweeps", sweeps, minimum=1), color, neighbors, grids
    )
    observed = task.shares(start)
    rows = loops.repeat(
        task, simulations, rng=rng, executor=executor, unit="simulations", progress=progress
    )
    results = {}
    for name in wanted:
        axis = xr.Variable(name, grids[name], {"long_name": _NAMES[name], "scale": "log"})
        curve = xr.DataArray(
            observed[name], {name: axis}, attrs={"long_name": "share of components"}
        )
        results[name] = ranks.envelope(curve, np.array([row[name] for row in rows]), kind, level)
    return results if several else results[characteristic]


@dataclass(frozen=True)
class _Simulation:
    model: Any
    start: Any
    sweeps: int
    color: int | None
    neighbors: int
    grids: dict[str, Any]

    def __call__(self, rng: np.random.Generator) -> dict[str, Floats]:
        chain = self.model.chain(self.start.shape, start=self.start, rng=rng)
        chain.advance(self.sweeps)
        return self.shares(chain.state)

    def shares(self, image: Any) -> dict[str, Floats]:
        table = components(image, neighbors=self.neighbors)
        table = table if self.color is None else table[table.color == self.color]
        table = table.assign(shape=table.perimeter / np.sqrt(table.area))
        return {
            name: np.searchsorted(np.sort(table[name]), grid * (1 + 1e-12), "right")
            / max(len(table), 1)
            for name, grid in self.grids.items()
        }
