r"""The cheapest island.

With pen and paper: in the penalized Ising model, put a dark square of $k \times k$ pixels into the
middle of a huge light image. By how much does the log density fall? Neglect the change in the fine
of the light component. Return the side $k$, as a real number, for which it falls least.
"""


def cheapest_island(beta, gamma):
    raise NotImplementedError
