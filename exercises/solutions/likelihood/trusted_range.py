r"""The effective sample size depends on $(\beta - \psi)^2 \operatorname{Var} Y$. Away from the
critical point the agreement is a sum of weakly dependent terms, so its variance grows like the
number of pixels, by about 16. The range shrinks by the square root of that.

The standard error shrinks at the same rate. So a pivot always reaches about as many standard
errors, and a larger image needs a better pivot.
"""

trusted_range = "c"
