"""The Futures tab."""
