"""Experiments in which those told first are drawn by lot: their analysis, and their power."""
