"""The year loop, what it records, and the result's file."""
