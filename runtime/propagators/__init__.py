"""The propagators that an engine runs."""
