"""Saved work: a netCDF file of arrays, with a JSON manifest that says how they fit together.

The format is described in ``book/guide/format.md``. To change what a class stores, raise
``netcdf.VERSION`` and add a step to ``netcdf.MIGRATIONS``; the fixtures of older versions must
still load and go on as they did.
"""
