"""Projections under constant catches, which stand in when the rule is set aside."""
