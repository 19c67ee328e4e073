"""Measurements. Each time is shown as a ratio to another taken in the same run, so that machines compare."""
