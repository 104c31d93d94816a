"""The register machine that runs a lowered spec's moves."""
