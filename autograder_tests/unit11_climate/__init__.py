"""The checks of unit 11."""
