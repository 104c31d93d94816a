"""The definitions that generated modules draw on. Each module gets a copy of those it needs.

They use the standard library only, and keep to a layout that `ruff format` leaves alone at 88
columns and at 100.
"""
