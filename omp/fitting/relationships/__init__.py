"""Relationships fitted to each draw's history, such as the stock–recruit curve."""
