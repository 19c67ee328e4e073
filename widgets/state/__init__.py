"""What one browser tab remembers, and the work that it does in the background."""
