"""From text to automata."""
