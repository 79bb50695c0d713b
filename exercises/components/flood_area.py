"""Flood a component.

Return the area of the component that contains the pixel in row `i` and column `j`, whatever its
color. Pixels connect through sides and corners, and not across the image's edge. Try it without
`scipy.ndimage`: keep a set of the pixels that you have found, and a list of those whose neighbors
you have yet to look at.
"""


def flood_area(image, i, j):
    raise NotImplementedError
