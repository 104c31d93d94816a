"""From a tree to an automaton, checking its names and kinds."""
