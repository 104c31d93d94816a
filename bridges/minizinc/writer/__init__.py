"""Specs as MiniZinc predicates, and calls as MiniZinc models."""

from .model import to_minizinc, to_minizinc_model

__all__ = ["to_minizinc", "to_minizinc_model"]
