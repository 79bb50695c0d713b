r"""Write $M = \text{area} \cdot e^Y$ and $m = E M = \text{area} \cdot e^{\mu + \sigma^2/2}$. The
variance of $N$ is the mean of its conditional variance plus the variance of its conditional mean,
which is $E M + \operatorname{Var} M$. As $2Y$ has the variance $4\sigma^2$, we get
$E M^2 = m^2 e^{\sigma^2}$. So $\operatorname{Var} N = m + m^2 (e^{\sigma^2} - 1)$, which is never
less than $m$.
"""

import numpy as np


def count_variance(mean, variance, area):
    m = area * np.exp(mean + variance / 2)
    return m + m**2 * (np.exp(variance) - 1)
