"""The target likelihood."""
