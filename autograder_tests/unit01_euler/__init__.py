"""The checks of unit 01."""
