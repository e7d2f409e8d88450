"""The checks of unit 05."""
