"""Writing a standalone propagator: for one call, in Python or C, or for a spec at any length."""
