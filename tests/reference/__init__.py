"""Slow, obvious Python twins of the kernels."""
