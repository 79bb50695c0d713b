r"""Both $\Sigma$ and $c$ double, so the same weights solve the equations, with $\nu$ doubled. The
prediction stays, and every term of $C(0) - w^\top c - \nu$ doubles. So a wrong sill leaves
no trace in the map or in the errors of cross-validation. Only the z-scores reveal it.
"""

doubled_sill = "c"
