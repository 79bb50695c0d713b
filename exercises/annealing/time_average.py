"""Average over time.

A process has the count `counts[i]` from the moment `times[i]` until its next event. The array
`times` is increasing, and its first entry is the start of the run, which need not be 0. The run
stops at the time `end`, after the last event. Return the estimate of the posterior mean count.
"""

import numpy as np


def time_average(times, counts, end):
    raise NotImplementedError
