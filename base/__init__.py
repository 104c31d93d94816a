"""What every folder needs: errors and their wording, limits, memos, and files."""
