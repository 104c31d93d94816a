"""From the machines of the loops, and what is left to decide after them, to the text of a spec."""
