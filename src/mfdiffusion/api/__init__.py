"""The public functions, which the top of the package exports, and what they share with `cli`."""
