"""The guessing game, played as a student would."""

from collections import Counter

import numpy as np
import pytest

import lecturekit as lk
from tests.widgets.student import book_page, unpainted


@pytest.fixture
def game():
    return lk.widgets.guessing_game()


def kind_of(model):
    if isinstance(model, lk.points.Poisson):
        return "trend" if callable(model.intensity) else "Poisson"
    names = {"Thomas": "clusters", "NeymanScott": "pairs", "MaternHardCore": "hard core"}
    return names[type(model).__name__]


@unpainted
def test_ten_rounds_hold_each_process_twice_and_are_scored(game):
    kinds, rng = [], np.random.default_rng(0)
    for _ in range(10):
        assert game.model is None
        game.controls["pairs"].click()
        kinds.append(kind_of(game.model))
        assert ("Right" in game._caption.value) == (kinds[-1] == "pairs")
        if kinds.count(kinds[-1]) == 1:
            counts = [len(game.model.simulate(game.result.window, rng=rng)) for _ in range(200)]
            assert abs(np.mean(counts) - 100) < 5 * np.std(counts) / np.sqrt(200)
        game.controls["next"].click()
    assert list(Counter(kinds).values()) == [2] * 5
    assert game.score == (2, 10)


@unpainted
def test_a_round_takes_exactly_one_guess(game):
    pattern = game.result
    game.controls["next"].click()
    assert game.result is pattern
    game.controls["Poisson"].click()
    score = game.score
    game.controls[kind_of(game.model)].click()
    assert game.score == score and score[1] == 1


def test_clues_change_the_picture_but_keep_the_secret(game):
    pattern, pictures = game.result, set()
    for clue in game.controls["clue"].options:
        game.controls["clue"].value = clue
        pictures.add(bytes(game._picture.value))
        assert (game.result, game.model, game._message.value) == (pattern, None, "")
    assert len(pictures) == 6
    game.controls["trend"].click()
    game.controls["next"].click()
    assert game.controls["clue"].value == "map only"


@unpainted
def test_a_new_seed_starts_a_new_game(game):
    first = game.result.xy
    game.controls["trend"].click()
    game.controls["seed"].value = 4
    assert (game.score, game.model) == ((0, 0), None)
    assert not np.array_equal(game.result.xy, first)
    np.testing.assert_array_equal(game.result.xy, lk.widgets.guessing_game(seed=4).result.xy)


@unpainted
def test_the_book_reveals_six_answers_and_leaves_the_game_alone(game):
    before = game._view.map.get_title(), game._caption.value
    assert book_page(game).count("The process:") == 6
    assert (game._view.map.get_title(), game._caption.value) == before
    assert (game.score, game.model) == ((0, 0), None)
