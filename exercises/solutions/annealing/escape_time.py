r"""Write $a = e^{\text{side}/T}$ and $b = e^{\text{trap}/T}$ for the birth rates. One attempt
spends a mean time of 1 in B and $1 / (2a + b)$ in the empty scene. It succeeds with probability $2a
/ (2a + b)$, whatever time it took. So the expected time is

$$
\Big(1 + \frac{1}{2a + b}\Big) \frac{2a + b}{2a} = \frac{1 + 2a + b}{2a}.
$$

In the cold that is about $e^{(\text{trap} - \text{side})/T} / 2$. What counts is the lead of B over
its rivals, and not its height over the empty scene.
"""

import numpy as np


def escape_time(side, trap, temperature):
    a, b = np.exp(side / temperature), np.exp(trap / temperature)
    return (1 + 2 * a + b) / (2 * a)
