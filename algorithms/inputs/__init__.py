"""From layers as users bring them to checked arrays."""
