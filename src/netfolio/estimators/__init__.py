"""Means, covariance matrices and trading costs."""
