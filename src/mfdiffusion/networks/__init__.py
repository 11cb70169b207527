"""Graphs and their statistics."""
