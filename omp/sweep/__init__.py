"""A large grid, evaluated on every core or on a cluster, which resumes after an interruption."""
