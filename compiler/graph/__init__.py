"""The method "graph": the unrolled graph of a call, and the tables that stand for it."""
