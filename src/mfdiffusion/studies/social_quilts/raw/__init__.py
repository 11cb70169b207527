"""Readers of `Raw_csv`."""
