"""The time-series constraints: their patterns, and the synthesis of a spec from a pattern."""
