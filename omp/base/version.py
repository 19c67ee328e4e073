"""The version that results, meetings and reports record."""

VERSION = "0.2.0"
