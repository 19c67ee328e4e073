"""``python -m omp``."""

import sys

from omp.cli import main

if __name__ == "__main__":
    sys.exit(main())
