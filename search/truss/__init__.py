"""The search for a truss's areas."""
