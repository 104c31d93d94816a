"""What users hold: constraint, call, result, model."""
