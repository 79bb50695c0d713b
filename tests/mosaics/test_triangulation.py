"""Colored triangulations, against the weights of the smallest meshes and against shapely."""

import numpy as np
import pytest
import shapely
import xarray as xr

import lecturekit as lk
from lecturekit.mosaics import Triangulation, posterior, segment
from lecturekit.mosaics._triangulation import TriangleChain
from tests.helpers import assert_chain_mean, assert_mean

NOISE = lk.imaging.GaussianNoise((0, 1), 0.7)


def small_meshes(model, faces, outer, steps):
    """Draws on 4 x 5 pixels, given that the mesh has two faces, or these numbers of faces and outer
    sides. The moves are reversible, so to undo a run that ends elsewhere keeps that law."""
    chain, rows = (
        model.chain((4, 5), start=Triangulation(0.01, 0, 1).chain((4, 5)).state, rng=1),
        [],
    )
    for _ in range(40_000):
        n, saved = chain._faces, [each[:4].copy() for each in chain._mesh[:3]]
        rows.append((n, saved[0]))
        chain._step(steps)
        m, mesh = chain._faces, chain._mesh
        if m != 2 and (m, np.count_nonzero(mesh.across[:m] < 0)) != (faces, outer):
            mesh.counts[0] = n
            for array, kept in zip(mesh, saved, strict=False):
                array[:n] = kept[:n]
    return np.array([n == faces for n, _ in rows]), np.array([c for n, c in rows if n == faces])


# What a face attached by one side multiplies the weight by, and the weights of rings of faces.
COLORS, BETA = 3, 1.2
LINK = 1 + (COLORS - 1) * np.exp(-BETA)
RINGS = {m: LINK**m + (COLORS - 1) * (1 - np.exp(-BETA)) ** m for m in (3, 4)}
BARE = 2 * COLORS * LINK  # a rectangle has two triangulations


def test_a_vertex_on_the_boundary_has_its_closed_form_weight():
    """It allows three triangulations, each a row of three faces; no other mesh has three. Most
    births have a ratio below 1, so an error of 10% in it shows as some 8 standard errors."""
    chain = Triangulation(0.0125, BETA, COLORS).chain((4, 5), rng=1)
    faces, unlike = np.empty(60_000), np.empty(60_000)
    for k in range(len(faces)):
        chain._step(300)
        faces[k], unlike[k] = chain._faces, chain._mesh.colors[0] != chain._mesh.colors[1]
    weight = 0.0125 * 18 * 3 * COLORS * LINK**2
    assert_chain_mean(faces[faces <= 3] == 3, weight / (weight + BARE), batches=200)
    assert_chain_mean(unlike[faces == 2], 1 - 1 / LINK)


def test_an_inner_vertex_has_its_closed_form_weight_and_is_uniform():
    """It allows a ring of four faces, and twice a ring of three with a fourth attached."""
    extra, corners = small_meshes(Triangulation(0.1, BETA, COLORS), 4, 4, 15)
    colorings = RINGS[4] + 2 * RINGS[3] * LINK
    weight = 0.1**2 * 20 * colorings
    assert_chain_mean(extra, weight / (weight + BARE))
    x = corners[..., 0].reshape(-1, 12) - 2
    inner = np.abs(x) < 2.5
    assert_chain_mean(inner.sum(axis=1) == 4, RINGS[4] / colorings)
    assert_chain_mean((inner * x**2).sum(axis=1) / inner.sum(axis=1), 5**2 / 12)


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (40, 27)])
def test_after_many_moves_the_faces_still_tile_the_image(shape):
    picture = np.random.default_rng(3).normal(1, 1, shape)
    noise = lk.imaging.GaussianNoise((0, 1, 2), 1)
    chain = posterior(picture, Triangulation(0.08, 0.4, 3), noise, rng=4)
    box, (y, x) = shapely.box(-0.5, -0.5, shape[1] - 0.5, shape[0] - 0.5), np.indices(shape)
    for _ in range(3):
        chain.advance(100_000)
        corners, colors = chain.state.corners.values, chain.state.color.values
        faces = shapely.polygons(corners)
        assert shapely.is_ccw(shapely.get_exterior_ring(faces)).all()
        assert shapely.area(faces).sum() == pytest.approx(box.area)
        assert shapely.coverage_is_valid(faces) and shapely.union_all(faces).equals(box)
        a, b = shapely.STRtree(faces).query(faces, "touches")
        shared = shapely.length(shapely.intersection(faces[a], faces[b])) > 0
        a, b, across = a[shared], b[shared], chain._mesh.across[: len(faces)]
        links = {(t, other) for t, row in enumerate(across) for other in row if other >= 0}
        assert links == set(zip(a, b, strict=True))
        inner = shapely.contains_xy(box, np.unique(corners.reshape(-1, 2), axis=0))
        assert chain.statistics() == {
            "faces": len(faces),
            "inner_vertices": inner.sum(),
            "boundary_vertices": (~inner).sum() - 4,
            "unlike_sides": (colors[a] != colors[b]).sum() / 2,
        }
        image = chain.image.values
        for face, color in zip(faces, colors, strict=True):
            assert (image[shapely.contains_xy(face, x, y)] == color).all()


def test_picture_and_mesh_drawn_in_turn_keep_the_joint_law():
    """A mesh from the prior, a picture of it, and some moves given the picture: no summary of the
    two may drift."""
    model, rng, rows = Triangulation(0.05, 0.5), np.random.default_rng(5), []
    source = model.chain((5, 6), rng=rng)
    source.advance(10_000)

    def summaries(chain, picture):
        errors = picture - chain._labels()
        return np.array([*chain.statistics().values(), errors.sum(), (errors**2).sum()])

    for _ in range(800):
        source._step(600)
        picture = rng.normal(source._labels(), 0.7)
        logs = -((picture - np.arange(2)[:, None, None]) ** 2) / (2 * 0.7**2)
        chain = TriangleChain(model, (5, 6), logs, source.state, rng)
        chain._step(600)
        rows.append(summaries(chain, picture) - summaries(source, picture))
    assert_mean(rows, 0)


def test_a_noisy_polygon_is_segmented_even_where_pixels_are_missing():
    y, x = np.indices((40, 48))
    truth = shapely.contains_xy(shapely.Polygon([(5, 4), (42, 12), (20, 36)]), x, y)
    picture = NOISE.simulate(truth, rng=6).values
    picture[15:18] = np.nan
    kept = picture.copy()
    found = segment(picture, Triangulation(0.02, 0.5), NOISE, rng=7)
    assert (found.estimate != truth).mean() < 0.03  # a threshold gets 24% wrong
    np.testing.assert_allclose(found.probability.sum("color"), 1)
    np.testing.assert_array_equal(picture, kept)
    assert lk.plot(found).images


def test_steps_can_be_split_and_the_start_is_left_alone():
    model = Triangulation(0.05, 0.3)
    start = model.chain((20, 30), rng=1).state
    kept = start.copy(deep=True)
    whole, parts = (model.chain((20, 30), start=start, rng=2) for _ in range(2))
    whole.advance(20_000)
    for steps in (1, 0, 999, 19_000):
        parts.advance(steps)
    xr.testing.assert_identical(whole.state, parts.state)
    xr.testing.assert_identical(start, kept)
    assert isinstance(whole, lk.mcmc.Chain) and "20,000 steps" in repr(whole)
    assert lk.plot(whole).collections
    xr.testing.assert_identical(*(model.simulate((9, 9), rng=3) for _ in range(2)))


MODEL = Triangulation(0.1, 0.5)


def mesh():
    return MODEL.chain((8, 8), rng=1).state


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Triangulation(0, 1), "density"),
        (lambda: Triangulation(0.1, np.inf), "beta"),
        (lambda: Triangulation(0.1, 1, 0), "colors"),
        (lambda: Triangulation(1e4, 1).chain((99, 99)), "Lower density"),
        (lambda: Triangulation(1e50, 1).chain((9, 9)), "Lower density"),
        (lambda: MODEL.chain((0, 3)), "shape"),
        (lambda: MODEL.chain((8, 9), start=mesh()), "start"),
        (lambda: MODEL.chain((8, 8), start=mesh().isel(face=slice(1, None))), "start"),
        (lambda: MODEL.chain((8, 8), start=mesh().isel(face=[1, *range(1, 18)])), "start"),
        (lambda: MODEL.chain((8, 8), start=mesh().isel(corner=[0, 2, 1])), "start"),
        (lambda: MODEL.chain((8, 8), start=mesh().assign(color=mesh().color + 2)), "start"),
        (lambda: posterior(np.zeros((3, 3)), MODEL), "noise"),
        (lambda: posterior(np.zeros((3, 3)), Triangulation(0.1, 1, 3), NOISE), "one level"),
        (lambda: posterior(np.zeros(3), MODEL, NOISE), "2-D"),
        (lambda: segment(np.zeros((3, 3)), MODEL, NOISE, steps=0), "steps"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
