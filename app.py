"""The dashboard: ``panel serve app.py --address 127.0.0.1``, or ``omp serve``."""

from omp_widgets.dashboard import TITLE, Dashboard

Dashboard().servable(title=TITLE)
