"""From automata to other automata."""
