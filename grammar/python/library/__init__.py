"""What Python brings with it. Each class adds a layer to the last, and passes down what is not its
own: constants, folding, containers, streams, sets, sorting, methods, strings, matching, arrays,
inspection, and the built-in functions."""
