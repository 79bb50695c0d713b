r"""A more tolerant rule.

With pen and paper: change Matérn's kind 2 so that a point stays if it has **at most one** older
rival, removed or not. The proposals have intensity `proposed`, and rivals are closer than `d`. Find
the intensity of the points that stay, and return it from the function.

As in the chapter's proof, give each point a uniform time of birth between 0 and 1, and start with
one born at $t$. What is the limit as the proposals grow dense? Is there still a hard core?
"""

import numpy as np


def tolerant_core(proposed, d):
    raise NotImplementedError
