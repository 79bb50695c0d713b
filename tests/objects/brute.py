"""The posterior of a scene from its definition, in plain NumPy, and some tiny problems."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy import stats

import lecturekit as lk

MARGIN = 16
LOPSIDED = np.array([[0.0, 1, 0, 0, 2], [3, 4, 1, 0, 0], [0, 0, 0, 1, 0]])
HOOK = np.array([[1, 0, 1, 1], [1, 0, 0, 0], [1, 1, 0, 0]], bool)
NOISES = {
    "gaussian": lk.imaging.GaussianNoise((1, 2), 2.0),
    "flip": lk.imaging.FlipNoise(0.42),
    "one-sided": lk.imaging.FlipNoise(0.85, one_sided=True),
    "poisson": lk.imaging.PoissonNoise((4, 3)),
    "speckle": lk.imaging.MultiplicativeNoise((2, 2.5), 0.6),
}
PRIORS = {
    "none": None,
    "strauss": lk.objects.Strauss(-0.3, -0.7),
    "hard": lk.objects.HardObjects(0.2),
    "overlap": lk.objects.OverlapArea(-0.05, -0.25),
    "area": lk.objects.AreaInteraction(-1.0, -0.15),
}
SHAPES = {
    "discs": lk.objects.Disc([1, 1.5, 2.6]),
    "ellipses": lk.objects.Ellipse(3.1, [1.2, 1.7], [0, 50, 110]),
    "rectangles": lk.objects.Rectangle(5.3, 2, [0, 35, 90]),
    "templates": lk.objects.Template([HOOK, np.ones((1, 2), bool)]),
}


@cache
def marks_of(shape):
    return shape.variants.to_dict("records")


def pixels(shape, size, variant, x, y):
    """An object's pixels, in the image and a margin around it."""
    rows, columns = np.indices(np.add(size, 2 * MARGIN)) - MARGIN
    if isinstance(shape, lk.objects.Template):
        mask, result = shape.masks[variant], np.zeros(rows.shape, bool)
        corner = np.floor([y + 0.5, x + 0.5]).astype(int) + MARGIN - np.array(mask.shape) // 2
        result[tuple((np.argwhere(mask) + corner).T)] = True
        return result
    marks = marks_of(shape)[variant]
    z = (columns - x + 1j * (rows - y)) * np.exp(-1j * np.radians(marks.get("angle", 0)))
    if isinstance(shape, lk.objects.Rectangle):
        return (abs(z.real) <= marks["length"] / 2 + 1e-10) & (
            abs(z.imag) <= marks["width"] / 2 + 1e-10
        )
    a, b = (marks["radius"],) * 2 if "radius" in marks else (marks["major"], marks["minor"])
    return (z.real / a) ** 2 + (z.imag / b) ** 2 <= 1 + 1e-10


def log_likelihood(problem, covered):
    noise, image, share = problem.noise, problem.image, covered.astype(float)
    if problem.blur is not None:
        (tall, wide), (rows, columns) = problem.blur.shape, image.shape
        padded = np.pad(share, [(tall // 2,) * 2, (wide // 2,) * 2], mode="edge")
        weights = np.ndenumerate(problem.blur[::-1, ::-1])
        share = sum(w * padded[i : i + rows, j : j + columns] for (i, j), w in weights).round(13)
    signal = noise.levels[0] + share * (noise.levels[1] - noise.levels[0])
    if isinstance(noise, lk.imaging.GaussianNoise):
        logs = stats.norm.logpdf(image, signal, noise.sd)
    elif isinstance(noise, lk.imaging.PoissonNoise):
        logs = stats.poisson.logpmf(image, signal)
    elif isinstance(noise, lk.imaging.MultiplicativeNoise):
        logs = stats.gamma.logpdf(image, noise.sd**-2, scale=signal * noise.sd**2)
    else:
        kept = 1 if noise.one_sided else 1 - noise.rate
        logs = stats.bernoulli.logpmf(image, share * kept + (1 - share) * noise.rate)
    return logs[~np.isnan(image)].sum()


@cache
def empty_log_likelihood(problem):
    return log_likelihood(problem, np.zeros(problem.image.shape))


def log_posterior(problem, objects):
    """Of rows (variant, x, y), less that of the empty scene."""
    size, prior = problem.image.shape, problem.prior
    masks = [pixels(problem.shape, size, int(v), x, y) for v, x, y in objects]
    covered = sum((mask[MARGIN:-MARGIN, MARGIN:-MARGIN] for mask in masks), np.zeros(size)) > 0
    total = log_likelihood(problem, covered) - empty_log_likelihood(problem)
    shared = [(a & b).sum() for a, b in combinations(masks, 2)]
    if isinstance(prior, lk.objects.Strauss):
        total += prior.log_beta * len(masks) + prior.log_gamma * np.count_nonzero(shared)
    elif isinstance(prior, lk.objects.HardObjects):
        total += -np.inf if any(shared) else prior.log_beta * len(masks)
    elif isinstance(prior, lk.objects.OverlapArea):
        total += prior.log_beta * np.sum(masks) + prior.log_gamma * sum(shared)
    elif prior is not None:
        total += prior.log_beta * len(masks) - prior.log_gamma * covered.sum()
    return total


def scene_of(problem, objects):
    objects = np.reshape(objects, (-1, 3))
    marks = problem.shape.variants.iloc[objects[:, 0].astype(int)]
    return lk.PointPattern(objects[:, 1:], problem.window, marks)


def objects_of(problem, scene):
    table = problem.shape.variants
    same = (scene.marks[table.columns].to_numpy()[:, None] == table.to_numpy()).all(axis=2)
    return np.column_stack([same.argmax(axis=1), scene.xy])


def noisy(size, shape, noise, prior, blur=None, centers=None, seed=0):
    rng = np.random.default_rng(seed)
    image = noise.simulate(rng.random(size) < 0.6, rng=rng).values.astype(float)
    if image.size > 4:
        image.flat[3] = np.nan
    return lk.objects.Recognition(image, shape, noise, prior=prior, blur=blur, centers=centers)


def tiny(noise="gaussian", prior="strauss", blur=None, variants=1):
    """Five or six objects, on both sides of a tile's border and of the image's edge."""
    centers = np.zeros((10, 10), bool)
    centers[[7, 7, 8, 9, 0], [7, 8, 8, 9, 1]] = [True, True, variants == 1, variants == 1, True]
    shape = lk.objects.Disc([1, 1.5][:variants])
    return noisy(centers.shape, shape, NOISES[noise], PRIORS[prior], blur, centers)


def enumerated(problem):
    """All objects, and the log posterior of each scene; bit j of its number is object j."""
    places = np.argwhere(problem.centers)
    objects = np.array([(v, x, y) for v in range(len(problem.shape.variants)) for y, x in places])
    present = (np.arange(2 ** len(objects))[:, None] >> np.arange(len(objects))) % 2 == 1
    return objects, present, np.array([log_posterior(problem, objects[row]) for row in present])


def law(heights, temperature=1.0):
    weights = np.exp((heights - heights.max()) / temperature)
    return weights / weights.sum()


def like_the_paper(seed, n=20, sd=50, size=(98, 98), **options):
    disc, noise = lk.objects.Disc(4), lk.imaging.GaussianNoise((100, 150), sd)
    rng = np.random.default_rng(seed)
    truth = lk.objects.simulate_scene(size, disc, n, inside=True, rng=rng)
    image = noise.simulate(lk.objects.silhouette(truth, disc), blur=options.get("blur"), rng=rng)
    options = {"prior": lk.objects.Strauss(np.log(0.0025), np.log(0.25)), **options}
    return lk.objects.Recognition(image, disc, noise, **options), truth
