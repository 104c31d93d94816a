"""Costs on values, and how they fall on the labels of a graph."""
