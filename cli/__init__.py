"""The command line and its data files."""
