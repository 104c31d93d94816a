"""What is legal in an automaton, but probably not meant."""
