"""Native code that knows tables and integers only."""
