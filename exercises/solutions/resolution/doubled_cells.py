r"""The generators have a density proportional to $\kappa^k I(z)$, and $I(z)$ does not involve
$\sigma$. It acts as a nearly fixed factor for each cell, so the count is about proportional to
$\kappa$: here $60 / \sqrt 6$.
"""

doubled_cells = "b"
