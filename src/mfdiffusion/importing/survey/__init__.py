"""A researcher's own villages, from a survey or from the three tables."""
