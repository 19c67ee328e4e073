"""What every layer uses: errors, limits, units, settings and progress. It knows nothing of fish."""
