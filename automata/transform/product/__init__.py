"""The product of the parts of a conjunction."""
