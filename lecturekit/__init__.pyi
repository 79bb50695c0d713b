from . import course as course
from . import cox as cox
from . import datasets as datasets
from . import geostat as geostat
from . import gibbs as gibbs
from . import imaging as imaging
from . import mcmc as mcmc
from . import mosaics as mosaics
from . import mrf as mrf
from . import objects as objects
from . import plotting as plotting
from . import points as points
from . import widgets as widgets
from .core.fit import Fit as Fit
from .core.pattern import PointPattern as PointPattern
from .core.window import Window as Window
from .course import check as check
from .io import load as load
from .io import read_image as read_image
from .io import read_points as read_points
from .io import read_table as read_table
from .io import read_window as read_window
from .io import save as save
from .plotting import plot as plot

__version__: str
