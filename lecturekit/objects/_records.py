"""What a log of events tells: a history, and averages weighted by the time spent in each scene."""

from typing import Any

import numpy as np
import xarray as xr

from lecturekit.core import images
from lecturekit.core.feedback import Progress
from lecturekit.core.types import Floats
from lecturekit.core.window import Window
from lecturekit.objects._events import COLUMNS, NONE
from lecturekit.objects._process import Process


def history(process: Process, log: Floats) -> xr.Dataset:
    """Over ``step``: each ``change``, its object, and the scene's numbers after it."""
    _, removed, added, count, log_posterior = log.T
    scene = process._scene(np.where(added == NONE, removed, added).astype(np.int64))
    kinds = np.where(removed == NONE, "addition", np.where(added == NONE, "deletion", "shift"))
    coords = {
        "step": np.arange(1, len(log) + 1),
        "change": kinds,
        "x": scene.xy[:, 0],
        "y": scene.xy[:, 1],
    }
    coords |= {name: column.to_numpy() for name, column in scene.marks.items()}
    return xr.Dataset(
        {"log_posterior": ("step", log_posterior), "count": ("step", count.astype(int))},
        {name: ("step", values) for name, values in coords.items()},
        {"result": "history"},
    )


def averages(process: Process, duration: float, region: Any, progress: bool) -> xr.Dataset:
    size = process._table.values.shape[1:]
    if isinstance(region, Window):
        centers = np.indices(size)[::-1].reshape(2, -1).T
        watched = region.contains(centers)
    else:
        watched = np.zeros(size, bool) if region is None else images.binary("region", region)
        images.same_shape(region=watched, image=process._table.values[0])
        watched = watched.ravel()
    present = process._table.present.sum(axis=0).ravel()
    start = now = process.time
    times: Any
    end, occupied = start + duration, present * duration
    count, within, empty, times = int(present.sum()), int(present[watched].sum()), 0.0, np.zeros(1)
    if end == start:
        raise ValueError(f"duration is {duration:g}, too short to move the clock. Raise it.")
    with Progress(None, "events", progress) as bar:
        for piece in process.events(end):
            columns = dict(zip(COLUMNS, piece.T, strict=True))
            changes = np.zeros(len(piece), int)
            for name, sign in (("added", 1), ("removed", -1)):
                used = columns[name] != NONE
                pixels = columns[name][used].astype(np.int64) % len(watched)
                np.add.at(occupied, pixels, sign * (end - columns["time"][used]))
                changes[used] += sign * watched[pixels]
            sojourns = np.diff(np.r_[now, columns["time"], process.time])
            counts = np.r_[count, columns["count"]].astype(int)
            withins = np.cumsum(np.r_[within, changes])
            more = np.bincount(counts, sojourns, len(times))
            times = more + np.pad(times, (0, len(more) - len(times)))
            empty += sojourns[withins == 0].sum()
            now, count, within = process.time, counts[-1], withins[-1]
            bar.update(len(piece))
    seen = slice(np.flatnonzero(times)[0], np.flatnonzero(times)[-1] + 1)
    result = xr.Dataset(
        {
            "intensity": (("y", "x"), occupied.reshape(size).clip(min=0) / duration),
            "probability": ("count", times[seen] / duration),
        },
        {"count": np.arange(len(times))[seen]},
        {"result": "map", "temperature": process.temperature},
    )
    return result if region is None else result.assign(empty_probability=empty / duration)
