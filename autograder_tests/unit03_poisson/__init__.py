"""The checks of unit 03."""
