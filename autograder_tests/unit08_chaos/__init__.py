"""The checks of unit 08."""
