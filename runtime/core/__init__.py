"""Integers, domains and sequences of domains, as native code holds them."""
