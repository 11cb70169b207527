"""The steps of the sampler, which numba compiles."""
