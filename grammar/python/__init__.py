"""A second front end: it reads a Python checker, and writes the text of a spec."""
