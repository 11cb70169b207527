"""Kernels as machine code: compiling, caching and calling them, and their vector lanes."""
