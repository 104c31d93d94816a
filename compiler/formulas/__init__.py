"""What a call can mean: one spec, a primitive, or a combination of others."""
