"""Writing a spec as a standalone Python module."""
