"""Allocations, the costs and gains of donations, and the thresholds that they add up to."""
