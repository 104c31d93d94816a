"""What a loop becomes: written out, a machine that steps along a scan, or a closed form."""
