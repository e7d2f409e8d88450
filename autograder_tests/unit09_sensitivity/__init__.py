"""The checks of unit 09."""
