"""The still picture of an unrolled graph: what is shown, its words, its arcs and its rows."""
