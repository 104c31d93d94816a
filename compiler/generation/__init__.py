"""Standalone propagator modules."""
