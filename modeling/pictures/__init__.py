"""The pictures that users hold, and what they highlight."""
