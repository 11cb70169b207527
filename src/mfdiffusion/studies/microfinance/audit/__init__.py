"""The target audit: how far to trust the published estimator."""
