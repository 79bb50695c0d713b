"""Each pixel enters the list once, when it is found, so the work is proportional to the component's
area and not to the image's. A recursive function would do the same, but would pass Python's limit
of recursion on a large component.
"""

from itertools import product


def flood_area(image, i, j):
    rows, columns = image.shape
    found, waiting = {(i, j)}, [(i, j)]
    while waiting:
        row, column = waiting.pop()
        for down, across in product((-1, 0, 1), repeat=2):
            a, b = row + down, column + across
            inside = 0 <= a < rows and 0 <= b < columns
            if inside and (a, b) not in found and image[a, b] == image[i, j]:
                found.add((a, b))
                waiting.append((a, b))
    return len(found)
