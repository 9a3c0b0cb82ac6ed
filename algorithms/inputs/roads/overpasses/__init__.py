"""Lines that share a vertex and yet do not join, as `freeways` and `connectors` tell."""
