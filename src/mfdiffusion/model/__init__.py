"""The diffusion models, their moments and their simulation."""
