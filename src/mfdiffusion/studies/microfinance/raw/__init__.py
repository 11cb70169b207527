"""Readers of `datav4.0`."""
