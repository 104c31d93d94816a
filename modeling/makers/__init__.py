"""The ways to make a constraint."""
