"""Variables that can be undone, the propagation queue, and search."""
