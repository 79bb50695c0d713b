r"""The chance of a false alarm.

With pen and paper: an object of `pixels` pixels is tried at one place where there is only
background, and nothing is covered yet. The levels differ by `contrast`, and the noise is Gaussian
with standard deviation `sd`. Find the law of the sum of its votes. Return the probability that this
sum plus `log_beta` is positive, so that adding the object would pay. `norm.cdf` is the standard
normal distribution function.

How many such places do you expect among the chapter's 9,604, with and without the prior?
"""

import numpy as np
from scipy.stats import norm


def false_alarm(pixels, contrast, sd, log_beta):
    raise NotImplementedError
