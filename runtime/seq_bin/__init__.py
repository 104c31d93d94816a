"""The linear kernel for SEQ_BIN."""
