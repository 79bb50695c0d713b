r"""The generators have a density proportional to $\kappa^k Z(z)$, and $Z(z)$ does not involve
$\sigma$. It acts as a nearly fixed factor for each cell, so the count is about proportional to
$\kappa$: here twice 13. The chapter's guess, $60 / \sqrt 6$, gives 24.5.
"""

doubled_cells = "b"
