"""A scenario: a rule, a model and how many futures to simulate, with its file and the presets."""
