"""Recognising a SEQ_BIN, and preparing its call for the native kernel."""
