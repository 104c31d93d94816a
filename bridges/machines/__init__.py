"""Finite automata that people already have: JFLAP's files, AT&T text and automata-lib's objects."""
