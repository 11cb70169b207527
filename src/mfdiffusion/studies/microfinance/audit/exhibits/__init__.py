"""The audit's tables and figures."""
