"""Other tools' models and files, in and out."""
