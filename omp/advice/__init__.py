"""The yearly routine on real surveys: catch limits, the survey check and short-term projections."""
