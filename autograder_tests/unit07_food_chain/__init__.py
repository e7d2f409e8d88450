"""The checks of unit 07."""
