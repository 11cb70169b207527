"""The reduced form, dynamics and model selection of "The Diffusion of Microfinance"."""
