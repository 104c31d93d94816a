"""A transition table for each kind of layer, and the bit-parallel passes over those tables."""
