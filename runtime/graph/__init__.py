"""Layered graphs: unfolding them, combining them, and the passes over their paths."""
