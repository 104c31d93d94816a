"""The kit in C: the pieces of a generated file. example.h stands in for the tables of a call."""
