"""Exact-moment estimators of adoption and diffusion (Stephan, 2023)."""
