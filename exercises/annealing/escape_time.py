r"""How long does the trap hold?

With pen and paper: in the chapter's trap, let the empty scene have the log posterior 0, the scenes
A and C each `side`, and B `trap`. The process has a constant death rate and starts in B. Return the
expected time until it first reaches A or C. Count the time spent in the empty scene too.

How does that time grow as the temperature falls?
"""

import numpy as np


def escape_time(side, trap, temperature):
    raise NotImplementedError
