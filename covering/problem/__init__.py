"""The problem of `cover` in arrays: rules, weighted totals and their penalties, and no names."""
