"""What can be asked of any formula besides filtering."""
