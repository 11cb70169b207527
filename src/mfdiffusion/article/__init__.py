"""The article: one page that tells what a run found, from its result files alone."""
