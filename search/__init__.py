"""What takes more than one solver call: generated rows, starts, neighbourhoods, rounding and proofs."""
