"""The sidebar: the scenario's controls."""
