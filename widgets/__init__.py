"""The dashboard and the report. Installed as ``omp_widgets``."""
