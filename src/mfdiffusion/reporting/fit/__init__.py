"""The exhibits of one fit, by either method."""
