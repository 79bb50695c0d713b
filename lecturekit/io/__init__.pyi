from ._images import read_image as read_image
from ._points import read_points as read_points
from ._points import read_window as read_window
from ._saved import load as load
from ._saved import save as save
from ._tables import read_table as read_table
