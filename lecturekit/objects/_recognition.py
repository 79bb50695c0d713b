"""Finding the objects in a picture."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from lecturekit import imaging, mcmc
from lecturekit.core import streams, validate
from lecturekit.core.feedback import Progress
from lecturekit.core.pattern import PointPattern
from lecturekit.core.types import Integers, Seed
from lecturekit.objects import _coarse, _events, _records
from lecturekit.objects._free import FreeChain
from lecturekit.objects._priors import Weights
from lecturekit.objects._problem import Problem
from lecturekit.objects._process import Process, checked_birth_power, checked_temperature
from lecturekit.objects._scenes import make_scene, silhouette

_NO_KEY = np.uint64(0)
_LOOKS_A_STAGE = 10


class Recognition(Problem):
    """The posterior of a scene, given a picture of its silhouette (van Lieshout, 1994).

    An object has one of the shape's variants, and its center lies in the image, whose edge may
    cut it. All methods but the Metropolis chain keep centers on whole pixels.

    Parameters
    ----------
    image : array_like
        The picture. NaN is missing.
    shape : Disc, Ellipse, Rectangle or Template
        What to look for.
    noise : Noise
        With two levels: the background's first, then the objects'.
    prior : Strauss, HardObjects, OverlapArea or AreaInteraction, optional
        Without one, the searches maximize the likelihood.
    blur : array_like or "4-2-1", optional
        The kernel that blurred the silhouette. It makes each change some 30 times slower.
    centers : boolean image, optional
        Where a center may be.
    """

    def log_posterior(self, scene: PointPattern) -> float:
        """The log of the likelihood times the prior, less that of the empty scene."""
        return float(self._free(scene, 1.0, _NO_KEY, "scene").statistics()["log_posterior"])

    def hough(self, scene: PointPattern | None = None) -> xr.DataArray:
        """The log likelihood ratio for adding each object to a scene, by default the empty one.

        Without blur, it adds up the votes of the object's pixels that are not yet covered. If the
        shape has several variants, it is over ``variant`` too.
        """
        model = self._tabulated(Weights())
        table = Process(
            self, self._grid_objects("scene", scene), 0, (0, 1, False), _NO_KEY, model
        )._table
        values = np.where(table.present, 0, table.values)
        marks = {name: ("variant", column) for name, column in self.shape._table.items()}
        result = xr.DataArray(
            values, marks, ("variant", "y", "x"), "log_likelihood_ratio", {"diverging": 1}
        )
        return result.isel(variant=0, drop=True) if len(values) == 1 else result

    def steepest_ascent(
        self,
        *,
        threshold: float = 0.0,
        shifts: bool = True,
        start: PointPattern | None = None,
        history: bool = False,
        progress: bool = True,
    ) -> Any:
        """Make the best change to the scene, again and again, and return the last scene.

        Parameters
        ----------
        threshold : float
            A change must raise the log posterior by more than this.
        shifts : bool
            Besides adding and deleting, move an object by a pixel, to an adjacent variant, or both.
        start : PointPattern, optional
            By default the empty scene.
        history : bool
            Also return a Dataset over ``step``, with the ``log_posterior`` and the ``count`` after
            each ``change``, and the ``x``, ``y`` and marks of its object.
        progress : bool
            Show a bar if the call takes over a second.
        """
        return self._search(_events.ASCEND, threshold, shifts, start, history, progress)

    def icm(
        self,
        *,
        threshold: float = 0.0,
        shifts: bool = True,
        start: PointPattern | None = None,
        history: bool = False,
        progress: bool = True,
    ) -> Any:
        """Scan the pixels row by row, and at each make the best change, until none gains.

        The arguments are those of :meth:`steepest_ascent`, which usually ends higher.
        """
        return self._search(_events.SCAN, threshold, shifts, start, history, progress)

    def coarse_to_fine(
        self, *, stride: int | None = None, threshold: float = 0.0, progress: bool = True
    ) -> PointPattern:
        """A search for large objects or many variants, in memory that does not grow with them.

        It tries every `stride`-th row and column with every other size and angle, climbs from the
        local maxima in ever smaller steps, and repeats until nothing changes. By default `stride`
        is half of the smallest half-axis. `threshold` is as for :meth:`steepest_ascent`.
        """
        threshold = validate.number("threshold", threshold, minimum=0)
        outlines = self.shape._outlines
        if stride is None:
            stride = max(int(outlines.sizes[:, :2].min() / 2), 1)
        sizes = [len(axis) for axis in self.shape._axes().values()]
        every = slice(None) if "template" in self.shape._table else slice(None, None, 2)
        variants = np.arange(math.prod(sizes)).reshape(sizes)[(every,) * len(sizes)].flatten()
        chain = self._free(None, 1.0, _NO_KEY)
        _coarse.search(
            chain, validate.count("stride", stride, minimum=1), variants, threshold, progress
        )
        return chain.state

    def chain(
        self,
        *,
        temperature: float = 1.0,
        method: str = "birth-death",
        birth_power: float = 1.0,
        shifts: bool = False,
        start: PointPattern | None = None,
        rng: Seed = None,
    ) -> mcmc.Chain:
        r"""A sampler of the posterior raised to the power 1 / `temperature`.

        Parameters
        ----------
        temperature : float
            T. The chain's attribute of this name can be set as it runs.
        method : {"birth-death", "metropolis"}
            ``"birth-death"`` runs in continuous time. If an object multiplies the posterior by R,
            it is born at the rate :math:`R^{k/T}` and dies at the rate :math:`R^{(k-1)/T}`. A step
            is one unit of ``time``, so plain averages over steps are averages over time. To reach
            any time, iterate over ``chain.events(until)``: arrays with one row an event.
            ``"metropolis"`` lets centers lie anywhere, and a step is one proposal.
        birth_power : float
            k, from 0, a constant birth rate, to 1, a constant death rate.
        shifts : bool
            Let objects also shift, at the rate :math:`R^{1/(2T)}` for the shift's own ratio R.
        start : PointPattern, optional
            By default the empty scene.
        rng : int, numpy.random.Generator or None
            The source of randomness.

        Returns
        -------
        Chain
            It also has its ``problem``, and its ``time`` or its number of ``steps``.
        """
        temperature, key = checked_temperature(temperature), streams.new_key(rng)
        birth_power = checked_birth_power(birth_power)
        if validate.choice("method", method, ("birth-death", "metropolis")) == "birth-death":
            return self._process(start, (temperature, birth_power, bool(shifts)), key)
        chain = self._free(start, temperature, key)
        _check_possible(chain.statistics()["log_posterior"])
        return chain

    def summarize(
        self,
        *,
        duration: float = 200,
        burn: float = 10,
        temperature: float = 1.0,
        region: Any = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> xr.Dataset:
        """Posterior means over `duration` units of the birth-and-death process, after `burn` more.

        Each scene counts for as long as the process stays in it. `region` is a Window or a boolean
        image.

        Returns
        -------
        xarray.Dataset
            The ``intensity``, which is the mean number of objects centered on each pixel; the
            ``probability`` of each ``count``; and with a region, the ``empty_probability`` that no
            center lies in it.
        """
        duration = validate.positive("duration", duration)
        burn = validate.number("burn", burn, minimum=0)
        process: Any = self.chain(temperature=temperature, rng=rng)
        for _ in process.events(burn):
            pass
        return _records.averages(process, duration, region, progress)

    def anneal(
        self,
        *,
        schedule: ArrayLike | None = None,
        duration: float = 2.5,
        birth_power: float = 1.0,
        shifts: bool = False,
        polish: bool = True,
        start: PointPattern | None = None,
        history: bool = False,
        truth: PointPattern | None = None,
        rng: Seed = None,
        progress: bool = True,
    ) -> Any:
        """Run the birth-and-death process ever colder, and return the last scene.

        Parameters
        ----------
        schedule : list of float, optional
            The temperatures; by default ``lk.mcmc.geometric_schedule(2, 0.8, 10)``.
        duration : float
            The time at each.
        polish : bool
            End with :meth:`steepest_ascent`. However cold it is, the process may be caught just
            after a death.
        history : bool
            Also return a Dataset over ``time``, ten times a temperature: the ``log_posterior``,
            the ``count`` and the ``temperature``, before any polish.
        truth : PointPattern, optional
            Add to the history the ``distance`` of the silhouette from this scene's, by
            :func:`lecturekit.imaging.delta_distance`.
        birth_power, shifts, start, rng
            As for :meth:`chain`.
        progress : bool
            Show a bar if the call takes over a second.
        """
        schedule = mcmc.geometric_schedule(2, 0.8, 10) if schedule is None else schedule
        temperatures = [
            checked_temperature(t) for t in validate.finite("schedule", schedule).ravel()
        ]
        if not temperatures:
            raise ValueError("schedule is empty; give one temperature or more.")
        duration, rows = validate.positive("duration", duration), []
        if truth is not None and not history:
            raise ValueError("truth serves the history alone: pass history=True too.")
        goal = None if truth is None else silhouette(self._start("truth", truth), self.shape)
        process: Any = self.chain(
            temperature=temperatures[0],
            birth_power=birth_power,
            shifts=shifts,
            start=start,
            rng=rng,
        )
        with Progress(len(temperatures) * _LOOKS_A_STAGE, "stages", progress) as bar:
            for look in range(len(temperatures) * _LOOKS_A_STAGE):
                if look and look % _LOOKS_A_STAGE == 0:
                    process.temperature = temperatures[look // _LOOKS_A_STAGE]
                for _ in process.events(duration * (look + 1) / _LOOKS_A_STAGE):
                    pass
                rows.append(
                    {
                        "time": process.time,
                        **process.statistics(),
                        "temperature": process.temperature,
                    }
                )
                if goal is not None:
                    rows[-1]["distance"] = imaging.delta_distance(
                        process._table.canvas.cover > 0, goal
                    )
                bar.update()
            if polish:
                process._set_rates(0, 1, True)
                process._climb(_events.ASCEND, 0.0, progress)
        if not history:
            return process.state
        columns = {name: ("time", [row[name] for row in rows]) for name in rows[0]}
        return process.state, xr.Dataset(columns, attrs={"result": "history"})

    def _search(
        self,
        rule: int,
        threshold: float,
        shifts: bool,
        start: Any,
        history: bool,
        progress: bool,
    ) -> Any:
        threshold = validate.number("threshold", threshold, minimum=0)
        process = self._process(start, (0, 1, bool(shifts)), _NO_KEY)
        log = process._climb(rule, threshold, progress)
        return (process.state, _records.history(process, log)) if history else process.state

    def _process(self, start: Any, rates: tuple[float, float, bool], key: np.uint64) -> Process:
        objects = self._grid_objects("start", start)
        height = self._log_posterior_of(objects) if len(objects) else 0.0
        _check_possible(height)
        return Process(self, objects, height, rates, key, self._model)

    def _log_posterior_of(self, objects: Integers) -> float:
        return self.log_posterior(
            make_scene(objects[:, :0:-1], objects[:, 0], self.shape, self.image.shape)
        )

    def _free(
        self, scene: Any, temperature: float, key: np.uint64, name: str = "start"
    ) -> FreeChain:
        return FreeChain(self, self._start(name, scene), temperature, key)


def _check_possible(log_posterior: float) -> None:
    if not log_posterior > -math.inf:
        raise ValueError(
            "start is impossible: it has hard objects that overlap, an object that the noise rules "
            "out, or a center where none is allowed."
        )
