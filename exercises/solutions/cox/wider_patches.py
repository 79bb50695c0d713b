r"""The mean $e^{\mu + \sigma^2/2}$ depends on the field at one place, so the scale plays no part.
The variance does depend on it. With a short scale, the window holds hundreds of patches, whose luck
averages out. With a long one it holds a few, and the whole plot can be rich or poor.
"""

wider_patches = "b"
