"""Estimators that match exact moments, and need no simulation."""
