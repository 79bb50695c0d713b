"""A picture, a shape, a noise and a prior, checked and put into the forms that kernels take."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lecturekit import imaging
from lecturekit.core import images, validate
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Booleans, Floats, Integers
from lecturekit.core.window import Window
from lecturekit.objects._canvas import Picture
from lecturekit.objects._priors import Prior, Weights
from lecturekit.objects._scenes import as_scene, avoids, make_scene, window_of
from lecturekit.objects._shapes import Shape, as_shape
from lecturekit.objects._table import Model

_TOO_MANY = "Use fewer variants, or coarse_to_fine, which needs no table."


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    image: Any
    shape: Shape
    noise: imaging.Noise
    _: KW_ONLY
    prior: Prior | None = None
    blur: Any = None
    centers: Any = None

    def __post_init__(self) -> None:
        as_shape(self.shape)
        hint = "Try lk.imaging.GaussianNoise((background, foreground), sd)."
        if len(validate.instance("noise", self.noise, imaging.Noise, hint).levels) != 2:
            raise ValueError("noise must have two levels: the background's, and the objects'.")
        if self.prior is not None:
            validate.instance("prior", self.prior, Prior, "Try lk.objects.Strauss(-6, -1.4).")
        self.__dict__["image"] = self.noise._checked(self.image)
        if self.blur is not None:
            self.__dict__["blur"] = imaging.blur_kernel(self.blur)
        if self.centers is not None:
            self.__dict__["centers"] = images.binary("centers", self.centers)
            images.same_shape(image=self.image, centers=self.centers)

    @property
    def window(self) -> Window:
        """The image as a window; the center of the top left pixel is (0, 0)."""
        return window_of(self.image.shape)

    def __repr__(self) -> str:
        rows, columns = self.image.shape
        parts = f"{self.shape!r} in {rows} x {columns} pixels; {self.noise!r}; prior {self.prior!r}"
        return f"<Recognition: {parts}{'' if self.blur is None else '; blurred'}>"

    @property
    def _weights(self) -> Weights:
        return Weights() if self.prior is None else self.prior._weights()

    @property
    def _centers(self) -> Booleans:
        return np.ones(self.image.shape, bool) if self.centers is None else self.centers

    @cached_property
    def _votes(self) -> Floats:
        background, foreground = self.noise.log_densities(self.image).values
        if not np.isfinite(background).all():
            raise ValueError(
                "image has a pixel too far from the noise's levels to be computed with."
            )
        return foreground - background if self.blur is None else np.zeros(self.image.shape)

    def _picture(self, *, exact: bool, weights: Weights | None = None) -> Picture:
        """Unless `exact`, a vote of -inf is 0, so that votes can be subtracted."""
        votes = self._votes if exact else np.nan_to_num(self._votes, neginf=0)
        votes = votes + (self._weights if weights is None else weights).covered_pixel
        blur = np.empty((0, 0)) if self.blur is None else self.blur
        low, high = self.noise.levels
        return Picture(votes, self.image, blur, (low, high), self.noise._parameters())

    @cached_property
    def _model(self) -> Model:
        return self._tabulated(self._weights)

    def _tabulated(self, weights: Weights) -> Model:
        outlines = self.shape._outlines
        variants, side = len(outlines.sizes), 4 * outlines.reach + 1
        size = 16 * variants * self.image.size + 4 * (variants * side) ** 2 * bool(weights.overlap)
        validate.fits_in_memory(f"A table of {variants:,} variants at each pixel", size, _TOO_MANY)
        runs = np.split(outlines.runs, outlines.starts[1:-1])
        own = weights.object + weights.own_pixel * np.array(
            [np.diff(each[:, 1:]).sum() for each in runs]
        )
        overlaps: Integers = np.empty((0,) * 4, np.int32)
        if weights.overlap:
            overlaps = _overlaps(runs, outlines.reach, weights.by_area)
        allowed = avoids(self._votes == -np.inf, self.shape) & self._centers
        return Model(
            self._picture(exact=False, weights=weights), outlines, weights, own, overlaps, allowed
        )

    def _start(self, name: str, scene: Any) -> PointPattern:
        if scene is None:
            return make_scene([], [], self.shape, self.image.shape)
        return as_scene(name, scene, self.window)

    def _grid_objects(self, name: str, scene: Any) -> Integers:
        """Rows (variant, y, x), with the centers rounded to pixels."""
        scene = self._start(name, scene)
        yx = (
            np.floor(scene.xy[:, ::-1] + 0.5)
            .astype(np.int64)
            .clip(max=np.array(self.image.shape) - 1)
        )
        return np.unique(np.column_stack([self.shape._variants_of(name, scene), yx]), axis=0)


def _overlaps(runs: list[Integers], reach: int, by_area: bool) -> Integers:
    from scipy import fft

    side = 4 * reach + 1
    masks = np.zeros((len(runs), side, side))
    for mask, each in zip(masks, runs, strict=True):
        for row, first, last in each + reach:
            mask[row, first:last] = 1
    spectra, table = fft.rfft2(masks), np.empty((len(runs), len(runs), side, side), np.int32)
    for v, spectrum in enumerate(spectra):
        shared = np.rint(fft.fftshift(fft.irfft2(spectrum * spectra.conj(), (side, side)), (1, 2)))
        table[v] = shared if by_area else shared > 0
    return table
