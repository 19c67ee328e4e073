"""What is worked out from projections. Every module loads with the package, so that its kind of exhibit is known."""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
