"""The field is best known in the clumps. But an error in $Y$ is a *relative* error in $e^Y$, and
the intensity there is many times that in the gaps. So the absolute error is largest just where
the relative error is smallest. A Poisson count behaves in the same way.
"""

largest_variance = "b"
