"""Bringing an operating model up to date with real catches and surveys. docs/updating.md gives the method."""
