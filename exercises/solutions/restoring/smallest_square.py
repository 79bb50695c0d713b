r"""To drop the square is to say that its $k^2$ pixels were all flipped, which lowers the log
likelihood by $k^2 \log((1 - q) / q)$. To keep it takes $4k$ unequal pairs, at $2\beta$ each. The
two are equal at $k = 8\beta / \log((1 - q) / q)$. With $\beta = 1$ and $q = 0.25$ that is 7.3: a
perfectly clear square of 49 pixels is put down to noise.
"""

import numpy as np


def smallest_square(beta, q):
    return 8 * beta / np.log((1 - q) / q)
