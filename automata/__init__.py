"""What an automaton is, and what it accepts."""
