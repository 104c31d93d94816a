"""What Python brings with it. Each class adds a layer to the last: constants, containers, their
methods, and the built-in functions."""
