from ._inference import intensity as intensity
from ._inference import posterior as posterior
from ._inference import segment as segment
from ._triangulation import Triangulation as Triangulation
from ._voronoi import Voronoi as Voronoi
