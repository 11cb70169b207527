"""Compiled code for seeding."""
