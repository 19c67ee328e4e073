"""What reports and exports hold. The name ``omp.report`` is left free for a function."""
