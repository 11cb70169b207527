"""The exhibits of the audit."""
