"""The checks of unit 06."""
