"""The catalogue: specs by family, and their index."""
