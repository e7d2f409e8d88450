"""What is modelled: parameters, animals and rules. Nothing here runs a model."""
