"""The checks of unit 04."""
