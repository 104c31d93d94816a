"""What every folder needs: errors, limits, memos, and reading and writing files."""
