r"""With equal weights, a level's share is proportional to its constant $Z$. The derivative of
$\log Z$ in $\beta$ is the mean agreement, which is over 250 at the cold end. So the last step of
0.05 alone multiplies $Z$ by more than $e^{12}$. The chain climbs to the target and stays there, as
stuck as the plain sampler.
"""

equal_weights = "c"
