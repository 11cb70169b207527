"""Turning a survey with one row a person into the three tables."""
