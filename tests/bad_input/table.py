"""The valid calls, the ways to spoil one argument, and the verdict on what then happens."""

import ast
import dataclasses
import dis
import inspect
import numbers
import warnings
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import lecturekit as lk
from lecturekit.core.validate import LARGEST
from tests.bad_input import examples

HUGE_COUNT = 10**15
# Much of these is a long job, which a person can interrupt, and no mistake.
EFFORTS = {"steps", "sweeps", "thin", "burn", "tune", "duration", "iterations", "patience"}
# Any text is a path that would be written to, and anything is true or false.
LEFT_ALONE = {"checkpoint", "progress"}
# Where NaN stands for a missing pixel or mark, or is a mere label.
TAKE_NAN = {
    *("PointPattern marks", "from_mask mask", "plot result", "FiniteChain states"),
    *("log_densities image", "log_likelihood image", "estimate_noise image", "fill_holes image"),
    *("image_covariance image", "log_posterior image", "marginals image", "posterior image"),
    *("residuals image", "restore image", "Recognition image", "posterior data", "segment image"),
}
# Where NaN marks what the data cannot tell: a constant trace, an empty bin, a place far from all
# points. A Potential passes NaN on, as NumPy's functions do.
GIVE_NAN = {
    *("autocorrelation trace", "effective_sample_size trace", "r_hat trace"),
    *("standard_error trace", "variogram edges", "image_covariance image"),
    *("relative_risk bandwidth", "__call__ response"),
}


def _with(array, value):
    array = array.copy()
    array.flat[array.size // 2] = value
    return array


def _read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


SAME_ARRAYS = {
    "read-only": _read_only,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "column-major": np.asfortranarray,
    "integer": lambda a: a.astype(np.int32) if np.isfinite(a).all() else a.copy(),
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
}
BAD_ARRAYS = {
    "one NaN": lambda a: _with(a, np.nan),
    "one infinity": lambda a: _with(a, np.inf),
    "one negative": lambda a: _with(a, -7),
    "one huge": lambda a: _with(a, LARGEST),
    "one past the limit": lambda a: _with(a, 1e300),
    "all tiny": lambda a: a / LARGEST,
    "backwards": lambda a: a[::-1],
    "all NaN": lambda a: a * np.nan,
    "all zero": np.zeros_like,
    "no rows": lambda a: a[:0],
    "one row": lambda a: a[:1],
    "a column short": lambda a: a[..., :-1],
    "an axis more": lambda a: np.stack([a, a], axis=-1),
    "an axis fewer": lambda a: a[0],
}
BAD_FLOATS = {
    "NaN": np.nan,
    "infinity": np.inf,
    "-infinity": -np.inf,
    "negative": -1.0,
    "zero": 0.0,
    "tiny": 1 / LARGEST,
    "tiny, past the limit": 1e-300,
    "huge": LARGEST,
    "huge, past the limit": 1e300,
    "huge negative": -LARGEST,
    "huge, if less so": 1e9,
}
BAD_COUNTS = {"NaN": np.nan, "half": 2.5, "-1": -1, "0": 0, "1": 1, "huge count": HUGE_COUNT}
BAD_COUNTS["huge, past 64 bits"] = 10**30
BAD_SHAPES = {
    "no rows": (0, 4),
    "negative rows": (-4, 4),
    "one cell": (1, 1),
    "half rows": (2.5, 4),
    "three sides": (4, 4, 4),
    "huge grid": (10**7, 10**7),
    "huge row": (1, 10**13),
}
ODD_WINDOWS = {
    "tiny window": lk.Window.rectangle((0, 1e-9), (0, 1e-9)),
    "huge window": lk.Window.rectangle((0, 1e9), (0, 1e9)),
}
WRONG_TYPES = {"None": None, "text": "abc", "object": object(), "empty list": [], "a number": 3}
WRONG_TYPES |= {
    "a window": examples.square,
    "a pattern": examples.pattern,
    "a table": examples.outline,
    "an image": examples.gray,
    "a dict": {"a": 1},
    "a list of text": ["a", "b"],
    "a model": examples.thomas,
    "a class": lk.mrf.Ising,
    "a fit": examples.fitted,
}

# Options that one piece of code checks for all, and that some methods leave unused.
SHARED = {"rng": {"-1": -1, "text": "abc"}, "executor": {"a number": 3}}


@dataclasses.dataclass
class Call:
    package: str
    line: str

    def __str__(self):
        return f"{self.package}:{self.line.partition(' -> ')[0][:60]}"

    @cached_property
    def _names(self):
        module = lk if self.package == "lecturekit" else getattr(lk, self.package)
        public = {name: getattr(module, name) for name in module.__all__}
        return public | vars(examples)

    @cached_property
    def _code(self):
        """The function, the arguments and the use."""
        source, _, use = self.line.partition(" -> ")
        tree = ast.parse(source, mode="eval").body
        function = ast.unparse(tree.func)
        if isinstance(tree.func, ast.Name):  # the package's, even if an example has that name
            function = f"lk.{self.package}.{function}".replace(".lecturekit", "")
        tree.func = ast.Name("bind")
        return [
            compile(text, "calls.txt", "eval")
            for text in (function, ast.unparse(tree), use or "it")
        ]

    @property
    def function(self):
        return eval(self._code[0], self._names)

    @cached_property
    def _signature(self):
        return inspect.signature(self.function)

    def _given(self):
        """The line's arguments, made anew, since a call may use up a chain."""
        return eval(self._code[1], self._names, {"bind": self._signature.bind})

    def arguments(self):
        """All of them by name, defaults included."""
        bound = self._given()
        bound.apply_defaults()
        return {k: v for k, v in bound.arguments.items() if k != "options" and k[0] != "_"}

    def run(self, **changes):
        """The result's numbers, and the warnings on the way."""
        function, arguments = self.function, self._given().arguments | changes
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = eval(self._code[2], self._names, {"it": function(**arguments)})
        return numbers_in(result), caught

    def _ignores(self, name, valid):
        """Whether the call has no use for this option, so that spoiling it would only cost time."""
        if name in self._given().arguments or isinstance(valid, bool):
            return False
        try:
            return np.array_equal(self.run(**{name: object()})[0], self.expected, equal_nan=True)
        except (ValueError, TypeError):
            return False

    def is_effort(self, name):
        # A map of posterior means keeps sums, not its draws.
        return name in EFFORTS or (name == "draws" and self.line.startswith("intensity("))

    @cached_property
    def expected(self):
        return self.run()[0]

    @cached_property
    def cases(self):
        """The replacement for each (argument, way to spoil it)."""
        return {
            (name, way): value
            for name, valid in self.arguments().items()
            if name not in LEFT_ALONE and not self._ignores(name, valid)
            for way, value in (SHARED.get(name) or _replacements(valid)).items()
            if not (self.is_effort(name) and way.startswith("huge"))
            # Python's own message says it well if a function takes other arguments.
            if not (way == "a class" and (callable(valid) or name == "observed"))
        }


def _replacements(valid):
    if isinstance(valid, np.ndarray):
        ways = SAME_ARRAYS | BAD_ARRAYS
        return {way: spoil(valid) for way, spoil in ways.items()} | WRONG_TYPES
    if isinstance(valid, bool):
        return {"opposite": not valid}
    if isinstance(valid, int):
        return BAD_COUNTS | WRONG_TYPES
    if isinstance(valid, float):
        return BAD_FLOATS | WRONG_TYPES
    if isinstance(valid, tuple) and [type(side) for side in valid] == [int, int]:
        return BAD_SHAPES | WRONG_TYPES
    if isinstance(valid, lk.PointPattern):
        repeated = valid[np.zeros(len(valid), int)]
        return {"no points": valid[:0], "one point": valid[:1], "one place": repeated} | WRONG_TYPES
    if isinstance(valid, lk.Window):
        return ODD_WINDOWS | WRONG_TYPES
    if valid is None:
        return BAD_FLOATS | {"-1": -1, "0": 0, "huge count": HUGE_COUNT} | WRONG_TYPES
    return WRONG_TYPES


def numbers_in(result):
    """All numbers of a result, in one row."""
    if isinstance(result, lk.Fit):
        result = result.estimate
    elif isinstance(result, lk.PointPattern):
        result = result.xy
    elif isinstance(result, lk.Window):
        result = result.area
    elif isinstance(result, dict | xr.Dataset):
        result = list(result.values())
    elif isinstance(result, pd.DataFrame):
        result = [column for _, column in result.items()]
    if isinstance(result, list | tuple):
        return np.concatenate([[], *map(numbers_in, result)])
    if isinstance(result, numbers.Real | np.ndarray | xr.DataArray | pd.Series):
        array = np.asarray(result)
        if array.dtype.kind in "biuf":
            return array.astype(float).ravel()
    return np.empty(0)


def _is_ours(error):
    """Whether a raise statement of the library made it, rather than some operation that failed."""
    last = error.__traceback__
    while last.tb_next:
        last = last.tb_next
    code = last.tb_frame.f_code
    if code.co_filename == examples.__file__:  # a user's function refuses a state of her own
        return True
    return (
        Path(code.co_filename).is_relative_to(Path(lk.__file__).parent)
        and dis.opname[code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
    )


def fault(call, name, way, value):
    """What is wrong with the answer to this replacement, or None. A refusal must be our own."""
    before = value.copy() if isinstance(value, np.ndarray) else None
    try:
        found, caught = call.run(**{name: value})
    except (ValueError, TypeError) as error:
        if way in SAME_ARRAYS or not _is_ours(error):
            raise
        return None
    if before is not None and not np.array_equal(before, value, equal_nan=True):
        return "the input was changed"
    same = found.shape == call.expected.shape and np.allclose(
        found, call.expected, rtol=1e-9, atol=1e-12, equal_nan=True
    )
    if way in SAME_ARRAYS:
        return None if same else "the result differs"
    if numerical := [w for w in caught if issubclass(w.category, RuntimeWarning)]:
        return f"{numerical[0].message} at {numerical[0].filename}:{numerical[0].lineno}"
    if any(issubclass(w.category, UserWarning) for w in caught):
        return None
    argument = f"{call.function.__name__} {name}"
    if np.isnan(found).any() and not np.isnan(call.expected).any():
        return None if argument in GIVE_NAN else "NaN in silence"
    # A bad option that the chosen method does not use leaves the result as it was.
    if way in ("one NaN", "all NaN") or (way in ("NaN", "object") and not same):
        return None if argument in TAKE_NAN else "accepted in silence"
    return None


def _read():
    package = None
    for line in Path(__file__).with_name("calls.txt").read_text().splitlines():
        if line.startswith("["):
            package = line[1:-1]
        elif line and not line.startswith("#"):
            yield Call(package, line)


CALLS = list(_read())
