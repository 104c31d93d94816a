"""Finding paths whose totals end within bounds: for the cheapest, and as witnesses."""
