"""Layered graphs whose paths add up bounded totals: their supports, and their cheapest paths."""
