"""Where each student stands, worked out afresh from the gradebook, the settings and the roster."""
