"""The Diffusion of Microfinance, its R replication, and our own work on its villages."""
