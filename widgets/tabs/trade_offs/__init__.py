"""The Trade-offs tab."""
