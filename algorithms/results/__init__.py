"""From the solvers' arrays to layers, words and figures."""
