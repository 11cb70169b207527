"""The sampler's steps, as machine code. docs/sampler.md gives their mathematics.

A kernel cannot allocate, so its memory arrives in the records of `records.py`. Its random numbers
are hashes of a `key` and a counter, so that no draw depends on the order of the work. The casts
`u64` and `i64` change no value: an unsigned index spares numba its test for a negative one.
"""
