"""One transition table for all the layers, and the bit-parallel passes over it."""
