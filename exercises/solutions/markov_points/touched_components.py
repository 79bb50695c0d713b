"""Two discs touch if their centers are within twice the radius. Label the components *before* the
new disc joins them, and count the different labels among the discs that it touches. All points must
take part in the labeling, as two of those discs may be linked by a long detour.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components


def touched_components(u, xy, radius):
    reach = 2 * radius
    touching = np.linalg.norm(xy[:, None] - xy, axis=2) <= reach
    _, labels = connected_components(touching, directed=False)
    near = np.linalg.norm(xy - u, axis=1) <= reach
    return len(set(labels[near]))
