"""Lower bounds on a truss, by branching on boxes of areas. docs/catalogues.md gives the theory."""
