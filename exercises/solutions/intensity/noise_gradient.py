r"""With respect to the field, the gradient of the log likelihood is the residual: observed less
expected. The chain rule carries it back to the noise through the *transpose* of the root. The prior
adds $-\xi$. An unobserved cell has a residual of zero, so it pulls nowhere.
"""

import numpy as np


def noise_gradient(xi, root, mean, counts, areas):
    field = mean + root @ xi
    residual = counts - areas * np.exp(field)
    return root.T @ residual - xi
