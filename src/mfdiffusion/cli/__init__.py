"""The mfdiffusion command."""
