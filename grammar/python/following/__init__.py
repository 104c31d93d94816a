"""Following Python's statements and expressions along one path, on symbolic values."""
