r"""Predict, then look.

On the pines' window, `lk.mosaics.Voronoi(0.3, 0, 1, smoothing=1, prior="joint")` has about 13 cells
on average, not 30. About how many has it if you double both `cells` and `sd`?

- `"a"`: 13
- `"b"`: 26
- `"c"`: 43
- `"d"`: 60

Answer first. Then look, with `lk.mcmc.run(prior.chain(window), 1000, thin=100).cells.mean()`.
"""

doubled_cells = None
