r"""Write $d$ for contrast / sd. On the background $y_t = a + \sigma e_t$ with a standard
normal $e_t$, so the vote is $d\,e_t - d^2/2$. The sum of $m$ votes is normal, with mean $-m d^2/2$
and standard deviation $d \sqrt m$. It exceeds $-\log\beta$ with probability

$$
\Phi\Big(\frac{\log\beta - m d^2/2}{d \sqrt m}\Big).
$$

For $m = 49$ and $d = 1$, that is $\Phi(-3.5) = 0.00023$ without a prior: about two places in an
empty picture of this size. With $\log\beta = -6$ it is 0.0000066, or 0.06 places.
"""

import numpy as np
from scipy.stats import norm


def false_alarm(pixels, contrast, sd, log_beta):
    d = contrast / sd
    return norm.cdf((log_beta - pixels * d**2 / 2) / (d * np.sqrt(pixels)))
