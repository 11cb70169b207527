"""The validated configuration, and the plan of a run that follows from it."""
