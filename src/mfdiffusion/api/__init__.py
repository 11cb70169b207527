"""The public functions, which the top of the package exports."""
