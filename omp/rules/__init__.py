"""Management procedures: observations in, catch limits out. Nothing here can see the true state."""
