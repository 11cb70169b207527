"""The exhibits of the welfare analysis."""
