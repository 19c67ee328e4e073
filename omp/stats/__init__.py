"""Performance statistics. Each carries its own name, label, unit and definition."""
