"""The one table of real surveys, catches and TACs that the update, the advice and the figures all read."""
