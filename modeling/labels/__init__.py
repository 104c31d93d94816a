"""Matching a table's labels with positions, values and people. No other place decides that."""
