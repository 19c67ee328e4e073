"""Operating models on disk: finding one by name, and its NetCDF file."""
