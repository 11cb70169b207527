"""Fitting a model to villages, by any estimator, and checking the fit."""
