"""The report: one HTML file that reads as a working-group paper and needs no Python or network."""

from .page import Report, build_report

__all__ = ["Report", "build_report"]
