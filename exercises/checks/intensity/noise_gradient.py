import numpy as np

from lecturekit.course import tutor


def check(answer, rng):
    for cells, size in ((5, 5), (6, 6), (4, 7)):
        xi, root = rng.normal(size=size), rng.normal(0, 0.4, (cells, size))
        mean, areas = rng.uniform(0.5, 1.5), np.r_[0, rng.uniform(0.2, 0.8, cells - 1)]
        counts, rates = rng.poisson(5 * areas), np.exp(mean + root @ xi)
        result = answer(xi.copy(), root.copy(), mean, counts.copy(), areas.copy())
        value, residual = tutor.array(result, (size,), "The gradient"), counts - areas * rates
        pull = residual @ root
        mistakes = {
            "That is the likelihood's part. The prior pulls xi toward zero.": pull,
            "It points downhill: check the sign.": xi - pull,
            "A cell expects its area times its intensity.": (counts - rates) @ root - xi,
        }
        if cells == size:
            mistakes["The chain rule needs the transpose of the root."] = root @ residual - xi
        problem = (
            f"Your gradient starts with {value[0]:.3f}, and should with {pull[0] - xi[0]:.3f}."
        )
        tutor.compare(value, pull - xi, mistakes, problem)
