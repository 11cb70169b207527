"""Logits, probits and least squares."""
