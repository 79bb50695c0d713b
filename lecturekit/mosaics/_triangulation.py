"""Images that are constant on the faces of a random triangulation."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import loops, streams, validate
from lecturekit.core.types import Floats, Integers, Seed
from lecturekit.mcmc import Chain
from lecturekit.mosaics import _triangle_moves
from lecturekit.mosaics._mesh import FACES, STEPS, Mesh, log_likelihood, paint, twice_area

_FORBIDDEN = -1e6  # a log likelihood that stands for -inf, and can still be subtracted


@dataclass(frozen=True)
class Triangulation:
    r"""Colored triangulations of an image's rectangle (Waagepetersen, 1997, after Nicholls).

    With n inner vertices and k on the boundary besides the four corners, *every* triangulation
    and coloring has the density :math:`\kappa^{2n + k} e^{-\beta E}`, where E counts the sides
    between faces of different colors. Lengths are in pixels, and a pixel has the color of the face
    that holds its center. As a set of vertices has many triangulations and colorings, there are
    some tens of times :math:`\kappa^2` vertices a pixel.

    Parameters
    ----------
    density : float
        :math:`\kappa`; about 0.01 to 0.05.
    beta : float
        The cost of a side between two colors.
    colors : int
        How many; they are numbered from 0.
    """

    density: float
    beta: float
    colors: int = 2

    def __post_init__(self) -> None:
        self.__dict__.update(
            density=validate.positive("density", self.density),
            beta=validate.number("beta", self.beta),
            colors=validate.count("colors", self.colors, minimum=1),
        )

    def chain(
        self, shape: tuple[int, int], *, start: xr.Dataset | None = None, rng: Seed = None
    ) -> Chain:
        """A sampler of the prior, on an image of ``(rows, columns)``.

        A step proposes to recolor a face, to flip a side, or to shift, add or remove a vertex,
        inside or on the boundary. Its state, and `start`, is a Dataset with the ``corners`` and the
        ``color`` of each ``face``; ``image`` is its raster. Its statistics are the numbers of
        ``faces``, ``inner_vertices``, ``boundary_vertices`` and ``unlike_sides``. It also has its
        ``model`` and its number of ``steps``.
        """
        return TriangleChain(
            self, validate.shape("shape", shape), None, start, streams.generator(rng)
        )

    def simulate(
        self,
        shape: tuple[int, int],
        *,
        steps: int | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.DataArray:
        """The image after some `steps`; by default 5,000 for each face of the first mesh."""
        chain: Any = self.chain(shape, rng=rng)
        chain.advance(5000 * chain._faces if steps is None else steps, progress=progress)
        return chain.image


class TriangleChain:
    """A :class:`lecturekit.mcmc.Chain`. `external` has log likelihoods over color, y and x."""

    def __init__(
        self,
        model: Triangulation,
        shape: tuple[int, int],
        external: Floats | None,
        start: Any,
        rng: np.random.Generator,
    ) -> None:
        self.model, self._shape, self._key, self._chunk = model, shape, streams.new_key(rng), 1
        pixels, rate = math.prod(shape), model.density * model.colors
        validate.fits_in_memory("The mesh", pixels * (8 + 2000 * rate * rate), "Lower density.")
        self._sums: Floats = np.empty((0, 0, 0))
        if external is not None:
            logs = np.maximum(external - external.max(axis=0), _FORBIDDEN)
            self._sums = np.pad(logs.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        if start is not None:
            corners, colors = _checked(start, shape, model.colors)
        else:
            corners = _regular(
                shape, 0.25 / model.density if external is None else min(8, 0.25 / model.density)
            )
            colors = rng.integers(model.colors, size=len(corners))
            for t, face in enumerate(corners if external is not None else ()):
                fits = [log_likelihood(self._sums, face, c) for c in range(model.colors)]
                colors[t] = np.argmax(fits)
        self._mesh = Mesh(corners, _neighbors(corners), colors, np.array([len(colors), 0]))

    def advance(self, steps: int = 1, *, progress: bool = True) -> None:
        """Make some proposals."""
        self._chunk = loops.in_chunks(self._step, steps, progress=progress, size=self._chunk)

    @property
    def steps(self) -> int:
        """The number of proposals so far."""
        return int(self._mesh.counts[STEPS])

    @property
    def state(self) -> xr.Dataset:
        """A copy of the current faces."""
        n, mesh = self._faces, self._mesh
        return xr.Dataset(
            {
                "corners": (("face", "corner", "axis"), mesh.corners[:n].copy()),
                "color": ("face", mesh.colors[:n].copy()),
            },
            {"axis": ["x", "y"]},
            {"result": "triangulation", "colors": self.model.colors},
        )

    @property
    def image(self) -> xr.DataArray:
        """The color of each pixel."""
        return xr.DataArray(
            self._labels(), dims=("y", "x"), attrs={"levels": np.arange(self.model.colors)}
        )

    def statistics(self) -> dict[str, float]:
        """See :meth:`Triangulation.chain`."""
        n, colors = self._faces, self._mesh.colors
        across = self._mesh.across[:n]
        outer = int((across < 0).sum())
        return {
            "faces": float(n),
            "inner_vertices": (n + 2 - outer) / 2,
            "boundary_vertices": outer - 4.0,
            "unlike_sides": float(((across >= 0) & (colors[across] != colors[:n, None])).sum() / 2),
        }

    def __repr__(self) -> str:
        steps = validate.plural(self.steps, "step")
        return f"<triangulation chain with {self._faces:,} faces, after {steps}>"

    def _given(self) -> object:
        """The data, by which a checkpoint knows its run."""
        return self._sums

    @property
    def _faces(self) -> int:
        return int(self._mesh.counts[FACES])

    def _labels(self) -> Integers:
        image = np.zeros(self._shape, np.int64)
        paint(self._mesh, image)
        return image

    def _step(self, steps: int) -> None:
        until, model, scratch = self.steps + steps, self.model, _triangle_moves.make_scratch()
        while self.steps < until:
            if self._faces + 2 >= len(self._mesh.colors):
                validate.fits_in_memory(
                    f"{2 * self._faces:,} faces", 400 * self._faces, "Lower density."
                )
                arrays: Any = [np.concatenate([each] * 3) for each in self._mesh[:3]]
                self._mesh = Mesh(arrays[0], arrays[1], arrays[2], self._mesh.counts)
            options = self._shape, model.density, model.beta, model.colors, scratch
            _triangle_moves.run(self._mesh, self._sums, *options, self._key, until)


def _regular(shape: tuple[int, int], spacing: float) -> Floats:
    y, x = (np.linspace(-0.5, side - 0.5, max(round(side / spacing), 1) + 1) for side in shape)
    xy = np.stack(np.meshgrid(x, y), axis=-1)
    a, b, c, d = xy[:-1, :-1], xy[:-1, 1:], xy[1:, 1:], xy[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 2)


def _neighbors(corners: Floats) -> Integers:
    sides = np.concatenate([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 4).tolist()
    owners = {tuple(side): k // 3 for k, side in enumerate(sides)}
    return np.array([owners.get((*side[2:], *side[:2]), -1) for side in sides]).reshape(-1, 3)


def _checked(start: Any, shape: tuple[int, int], levels: int) -> tuple[Floats, Integers]:
    problem = ValueError(f"start must be the state of a chain on an image of shape {shape}.")
    if not isinstance(start, xr.Dataset) or not {"corners", "color"} <= set(start):
        raise problem
    corners, colors = validate.finite("start", start.corners), validate.finite("start", start.color)
    if corners.shape != (len(colors), 3, 2) or not np.isin(colors, range(levels)).all():
        raise problem
    areas = [twice_area(face) / 2 for face in corners]
    high = np.subtract(shape[::-1], 0.5)
    if (
        not np.isclose(sum(areas), math.prod(shape))
        or min(areas) <= 0
        or (corners < -0.5).any()
        or (corners > high).any()
    ):
        raise problem
    ends = np.roll(corners, -1, axis=1)
    on_edge = ((corners == ends) & ((corners == -0.5) | (corners == high))).any(axis=2)
    if ((_neighbors(corners) < 0) != on_edge).any():
        raise problem
    return corners, colors.astype(np.int64)
