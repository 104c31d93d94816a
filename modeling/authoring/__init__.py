"""Help in writing a spec: lint, and comparison with another checker."""
