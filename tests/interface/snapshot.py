"""The public interface as data. ``python -m tests.interface.snapshot`` records what is new."""

import argparse
import dataclasses
import inspect
import json
import sys
from functools import cache
from pathlib import Path

import lecturekit as lk
from lecturekit.course import _cli
from tests.io.kinds import CHAINS

RECORD = Path(__file__).with_name("released.json")
# Functions return these; their constructors are the library's own affair.
NOT_CONSTRUCTED = {
    *("mcmc.Chain", "mcmc.KernelChain", "mcmc.ParallelTempering", "mcmc.SimulatedTempering"),
    *("widgets.Controller", "widgets.ChainController", "course.Verdict"),
}
OPERATORS = {"__call__", "__getitem__", "__len__", "__add__", "__array__", "__bool__"}


@cache
def interface():
    """For each name its arguments, such as ``["pattern", "r=None", "*", "rng=None"]``, or None."""
    found = dict(_members(lk, ""))
    for kind, make in CHAINS.items():  # their classes are private, but not what they offer
        chain = make()
        found |= dict(_attributes(type(chain), f"chain {kind}"))
        found |= {f"chain {kind}.{name}": None for name in vars(chain) if name[0] != "_"}
    found |= {f"exercise {name}": None for name in lk.course.exercises()}
    commands = next(a for a in _cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for word in action.option_strings or [action.dest]:
                found[f"command {command} {word}"] = None
    return found


def breaks(recorded, present):
    """How a program written against `recorded` could fail."""
    for name, old in recorded.items():
        if name not in present:
            yield f"{name} is gone"
        elif old is not None and not _takes_every_call(old, present[name]):
            yield f"{name} took {old}, and takes {present[name]}"


def _takes_every_call(old, new):
    if new is None:
        return False
    (old_places, old_keywords), (places, keywords) = _split(old), _split(new)
    added = set(new) - set(old)
    return (
        places[: len(old_places)] == old_places
        and set(old_keywords) <= {*places, *keywords}
        and all("=" in argument or argument[0] == "*" for argument in added)
    )


def _split(arguments):
    star = arguments.index("*") if "*" in arguments else len(arguments)
    return arguments[:star], arguments[star + 1 :]


def _members(module, prefix):
    for name in module.__all__:
        value, path = getattr(module, name), prefix + name
        if inspect.ismodule(value):
            yield from _members(value, f"{path}.")
        elif inspect.isclass(value):
            yield path, None if path in NOT_CONSTRUCTED else _arguments(value)
            yield from _attributes(value, path)
        else:
            yield path, _arguments(value) if callable(value) else None


def _attributes(kind, path):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("lecturekit.")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    for name in sorted(names):
        if name[0] != "_" or name in OPERATORS:
            value = getattr(kind, name, None)
            yield f"{path}.{name}", _arguments(value) if callable(value) else None


def _arguments(function):
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.name == "self" or each.name[0] == "_":
            continue
        if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) and "*" not in words:
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = "" if each.default is each.empty else f"={_shown(each.default)}"
        words.append(stars + each.name + default)
    return words


def _shown(default):
    text = getattr(default, "__name__", None) or repr(default)
    return "..." if text.startswith("<") else text


if __name__ == "__main__":
    present = interface()
    if RECORD.exists() and (found := list(breaks(json.loads(RECORD.read_text()), present))):
        sys.exit("\n".join(["Programs must keep working, but:", *found]))
    rows = (f"{json.dumps(name)}: {json.dumps(present[name])}" for name in sorted(present))
    RECORD.write_text("{\n" + ",\n".join(rows) + "\n}\n")
