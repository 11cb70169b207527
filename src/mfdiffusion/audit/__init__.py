"""Checks on the estimates that speed makes affordable."""
