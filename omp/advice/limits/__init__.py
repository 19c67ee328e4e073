"""One year's catch limits from real surveys."""
