"""A case's tables as typed structures, for the models and the analyses."""
