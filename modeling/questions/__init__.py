"""What a call is asked besides propagation: counts, explanations and repairs."""
