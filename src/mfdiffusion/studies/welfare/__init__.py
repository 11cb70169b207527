"""Demand and welfare with social interactions (Bhattacharya, Dupas and Kanaya, 2019)."""
