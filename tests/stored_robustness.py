"""A robustness table as an older meeting's file holds it. Nothing makes one now, but it must still be drawn."""

from omp.analysis.robustness import ROBUSTNESS
from omp.meeting.exhibit import Exhibit


def stored_robustness(scenarios, variants):
    """``variants`` has each model's settings by its label. The figures are placeholders."""
    names, labels = [scenario.name for scenario in scenarios], list(variants)
    data = {
        "scenarios": names,
        "axes": [{"key": "model", "label": "Operating model", "values": labels}],
        "limit": 0.2,
        "weights": [1.0] * len(labels),
        "risk": {"name": "risk_sardine", "label": "Risk", "values": [[0.25] * len(labels) for _ in names]},
        "catch": {"name": "catch_total", "label": "Catch", "values": [[90.0] * len(labels) for _ in names]},
    }
    rows = [[label, 1 / len(labels), *["✗ 0.250 · 90.0"] * len(names)] for label in labels]
    inputs = {"scenarios": [scenario.to_dict() for scenario in scenarios], "variants": variants}
    header = ["Operating model", "Weight", *names]
    warnings = ["The operating model 'om1' is a reconstruction from published summaries."]
    return Exhibit(ROBUSTNESS, "Robustness for sardine", "Risk, then mean catch.", header, rows, warnings, inputs, data)
