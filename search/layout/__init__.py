"""Member adding: the lightest truss among a great many candidate bars, from models of a few."""
