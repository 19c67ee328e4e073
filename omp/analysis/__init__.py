"""Analyses built on the projection: the views and the commands only call these."""
