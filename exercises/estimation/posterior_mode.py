r"""Write the search.

`observed` holds the pair counts $y_1, \dots, y_m$ of a pattern. `simulate(theta)` returns the
counts of 4,000 patterns from the model with that $\theta$, one in each row. Return the posterior
mode of $\theta$, each entry to within 0.03. Take a simpler prior than the chapter's, whose jumps in
$\theta$ all have the same `variance` $v$:

$$
\log p(\theta) = \text{const} - \frac{1}{2v} \sum_{i=1}^m (\theta_i - \theta_{i+1})^2,
\qquad \theta_{m+1} = 0.
$$

The check's model is mild enough for Newton's method to work from $\theta = 0$ without damping, in
about ten steps. Some counts may be zero. Why is that no trouble here?
"""

import numpy as np


def posterior_mode(observed, simulate, variance):
    raise NotImplementedError
