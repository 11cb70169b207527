"""The study "Social Capital and Social Quilts" (Jackson, Rodriguez-Barraquer and Tan, 2012)."""
