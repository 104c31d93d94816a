"""From an automaton and its arguments to a graph, a network, a kernel call or a module."""
