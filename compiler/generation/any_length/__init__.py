"""Writing a spec as a Python module that unrolls its own graph, for sequences of any length."""
