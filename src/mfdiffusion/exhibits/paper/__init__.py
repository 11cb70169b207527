"""The exhibits of "The Diffusion of Microfinance": working paper and Science version."""
