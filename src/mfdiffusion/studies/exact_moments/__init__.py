"""The Monte Carlo study of the exact-moment estimators (Stephan, 2023)."""
