"""The method "network": signature and transition constraints in an engine."""
