"""Every solution passes, no starter does, and plausible mistakes get the right hint."""

import ast
import tomllib
from functools import partial
from pathlib import Path

import pytest

from lecturekit.course import _judge, _material, exercises
from lecturekit.course._material import Exercise, read

MISTAKES = {
    f"{path.stem}/{name}": mistakes
    for path in sorted((Path(__file__).parent / "mistakes").glob("*.toml"))
    for name, mistakes in tomllib.loads(read(path)).items()
}


def verdict_on(identifier, source, seed=0):
    exercise = Exercise(identifier)
    return _judge.judge(
        exercise, partial(_judge.answer_in, source, "<answer>", exercise.name), seed
    )


@pytest.mark.parametrize("identifier", exercises())
def test_solution_is_solved(identifier):
    verdict = verdict_on(identifier, read(Exercise(identifier).solution))
    assert verdict.status == "solved", verdict


@pytest.mark.parametrize("identifier", exercises())
def test_starter_is_not_attempted(identifier):
    assert verdict_on(identifier, read(Exercise(identifier).starter)).status == "not attempted"


@pytest.mark.parametrize(
    ("identifier", "mistake"),
    [pytest.param(i, m, id=f"{i}-{k}") for i in MISTAKES for k, m in enumerate(MISTAKES[i])],
)
def test_mistake_is_named(identifier, mistake):
    code = _material.text_and_code(Exercise(identifier).solution)[1]
    assert mistake["old"] in code
    verdict = verdict_on(identifier, code.replace(mistake["old"], mistake["new"]))
    assert verdict.status == "wrong"
    assert mistake["says"] in verdict.message


@pytest.mark.parametrize("identifier", exercises())
def test_exercise_is_complete(identifier):
    def signature(path):
        nodes = ast.parse(read(path)).body
        named = [n for n in nodes if getattr(n, "name", None) == exercise.name]
        return [ast.dump(n.args) for n in named if isinstance(n, ast.FunctionDef)]

    exercise = Exercise(identifier)
    assert len(MISTAKES[identifier]) >= 2
    assert signature(exercise.starter) == signature(exercise.solution)
    assert _material.text_and_code(exercise.solution)[0], "the solution needs an explanation"


def test_every_starter_is_in_its_chapter():
    starters = {f"{p.parent.name}/{p.stem}" for p in _material.EXERCISES.glob("*/*.py")}
    assert starters == set(exercises())


@pytest.mark.parametrize(
    "order",
    ["np.ndindex(x.shape)", "rng.permutation(list(np.ndindex(x.shape)))"],
    ids=["raster", "shuffled"],
)
def test_gibbs_sweep_accepts_other_methods_and_uses_of_the_generator(order):
    source = f"""
import numpy as np
def gibbs_sweep(x, beta, rng):
    n, m = x.shape
    for i, j in {order}:
        s = x[i - 1, j] + x[(i + 1) % n, j] + x[i, j - 1] + x[i, (j + 1) % m]
        x[i, j] = 1 if rng.logistic() < 2 * beta * s else -1
    return x.tolist()
"""
    assert verdict_on("ising/gibbs_sweep", source).status == "solved"
