"""Runs one notebook under limits, in a sandbox where there is one. It touches no gradebook."""
