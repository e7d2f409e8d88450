"""Grades a unit from submitted/. Only the main thread writes to the gradebook."""
