"""A constant added to all log posteriors cancels when we normalize. So subtract the largest. The
best scene then has the weight 1, and nothing can overflow. A weight that underflows to 0 does no
harm.
"""

import numpy as np


def tempered_law(log_posteriors, temperature):
    weights = np.exp((log_posteriors - log_posteriors.max()) / temperature)
    return weights / weights.sum()
