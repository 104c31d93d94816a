"""The arguments of a call, from the command line and from data files."""
