"""Models: variables and calls that propagate together, and their search."""
