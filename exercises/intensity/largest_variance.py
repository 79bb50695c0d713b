"""Predict, then look.

Where is the posterior variance of the *intensity* $e^Y$ of the pines largest?

- `"a"`: in the gaps, where there are no data
- `"b"`: in the clumps
- `"c"`: along the edge of the window
- `"d"`: it is the same everywhere, as the prior is stationary

Answer first. Then look: take `chain = lk.cox.posterior(pines, model)` and
`states = lk.mcmc.run(chain, 500, keep_states=True).state`, and plot `np.exp(states).var("draw")`.
"""

largest_variance = None
