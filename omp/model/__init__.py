"""The truth: draws, noise, dynamics, recruitment, movement, the fleet and the surveys."""
