"""Bundled scenarios, operating models and data. Installed as ``omp_presets``."""
