"""The checks of unit 10."""
