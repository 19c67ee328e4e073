"""``python -m benchmarks [PART]...`` prints each figure beside its target, for any of the ``PARTS`` below."""

import importlib
import sys

PARTS = ("projection", "scorecard", "search", "dashboard", "endurance", "update")

for part in sys.argv[1:] or PARTS:
    if part not in PARTS:
        sys.exit(f"Choose from {', '.join(PARTS)}.")
    for what, reached, target in importlib.import_module(f"benchmarks.{part}").figures():
        print(f"{what:<78}{reached:<26}{target}", flush=True)
