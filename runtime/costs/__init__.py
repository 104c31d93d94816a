"""Passes over a plain layered graph whose values have costs."""
