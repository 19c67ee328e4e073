"""The param classes: the one place where a setting has its name, bounds, unit and help."""
