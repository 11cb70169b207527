"""Readers of the raw files. No other package knows their names."""
