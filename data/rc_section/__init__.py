"""The tables of concrete sections that Fujii's formulas make: catalogues, like those of rolled steel."""
