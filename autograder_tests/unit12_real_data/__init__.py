"""The checks of unit 12."""
