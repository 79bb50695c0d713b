r"""The ratio of the constants is $E_\beta\, e^{(\beta' - \beta) S}$, and a log weight is minus
$\log Z$. Taking the largest exponent out of the average prevents overflow. Reverse logistic
regression improves on this estimate by using the draws of both levels.
"""

import numpy as np


def next_weight(agreements, beta, next_beta):
    exponents = (next_beta - beta) * np.asarray(agreements)
    top = exponents.max()
    return -(top + np.log(np.mean(np.exp(exponents - top))))
