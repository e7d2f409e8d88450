"""Results that are computed from a model without simulating it."""
