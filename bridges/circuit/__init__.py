"""A call as constraints that any solver has: linear, table and product."""
