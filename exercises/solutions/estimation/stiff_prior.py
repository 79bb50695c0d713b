"""The prior is a random walk that starts from $h = 1$ beyond the last step. With no variance it
cannot move, and any data are overruled. So too much smoothing does more than blur the curve: it
pulls the model toward the Poisson process, and understates the repulsion.
"""

stiff_prior = "c"
