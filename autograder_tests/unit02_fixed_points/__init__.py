"""The checks of unit 02."""
