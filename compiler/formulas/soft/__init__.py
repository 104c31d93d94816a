"""Soft constraints, and the distances that they measure."""
