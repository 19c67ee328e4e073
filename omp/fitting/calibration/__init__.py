"""Setting the bundled models' open numbers from published results."""
