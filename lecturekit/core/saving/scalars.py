"""Single values that JSON lacks, as they turn up among marks."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import pandas as pd
import shapely

# By the type of their node: the class, the way to plain values, and the way back.
# A subclass comes before its base.
KINDS: dict[str, tuple[Any, Callable[[Any], list[Any]], Callable[..., Any]]] = {
    "missing": (type(pd.NA), lambda v: [], lambda: pd.NA),
    "no time": (type(pd.NaT), lambda v: [], lambda: pd.NaT),
    "timestamp": (pd.Timestamp, lambda v: [v.isoformat()], pd.Timestamp),
    "duration": (pd.Timedelta, lambda v: [v.to_timedelta64()], pd.Timedelta),
    "period": (pd.Period, lambda v: [str(v), v.freqstr], pd.Period),
    "interval": (pd.Interval, lambda v: [v.left, v.right, v.closed], pd.Interval),
    "datetime": (datetime.datetime, lambda v: [v.isoformat()], datetime.datetime.fromisoformat),
    "date": (datetime.date, lambda v: [v.isoformat()], datetime.date.fromisoformat),
    "time": (datetime.time, lambda v: [v.isoformat()], datetime.time.fromisoformat),
    "timedelta": (
        datetime.timedelta,
        lambda v: [v.days, v.seconds, v.microseconds],
        datetime.timedelta,
    ),
    "complex": (complex, lambda v: [v.real, v.imag], complex),
    "decimal": (Decimal, lambda v: [str(v)], Decimal),
    "bytes": (bytes, lambda v: [v.hex()], bytes.fromhex),
    "geometry": (shapely.Geometry, lambda v: [v.wkb_hex], shapely.from_wkb),
    "range": (range, lambda v: [v.start, v.stop, v.step], range),
}
