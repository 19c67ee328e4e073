"""Making an operating model from someone's own draws, and a table of draws from a model."""
