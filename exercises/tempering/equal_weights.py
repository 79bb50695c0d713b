r"""Predict, then look.

Run simulated tempering on this chapter's Ising ladder, from $\beta = 0.3$ to $0.6$, but give all
seven levels the same weight. Where does the chain spend its time?

- `"a"`: evenly at all levels
- `"b"`: nearly all of it at $\beta = 0.3$, where there are most images to choose from
- `"c"`: nearly all of it at $\beta = 0.6$
- `"d"`: mostly near the critical point

Answer first. Then make `chain = ising.simulated_tempering(weights=np.zeros(7))`, advance it by
1,000 steps, and look at `chain.visits`.
"""

equal_weights = None
