"""The shared taste, with dense matrices."""

import numpy as np


def taste_matrix(village):
    """The symmetric matrix that turns a village's noise into tastes of mean variance 1."""
    links = np.zeros((village.size, village.size))
    weights = village.links.weights
    links[tuple(village.links.pairs.T)] = 1 if weights is None else weights.sum(axis=(1, 2))
    links += links.T
    degree = np.where(links.any(axis=1), links.sum(axis=1), 1)
    average = (np.eye(village.size) + links / np.sqrt(np.outer(degree, degree))) / 2
    matrix = np.linalg.matrix_power(average, 5)
    return matrix / np.sqrt((matrix**2).sum(axis=1).mean())
