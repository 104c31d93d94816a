"""What is true of an automaton's expressions, counters and scans, for any arguments."""
