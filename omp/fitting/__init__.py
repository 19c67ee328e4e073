"""Estimating things: relationships, calibration and the assessment."""
