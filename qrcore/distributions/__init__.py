"""Distributions of demand, with their tails and loss functions."""
