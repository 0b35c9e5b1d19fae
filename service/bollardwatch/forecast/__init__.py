"""How fast each wall is thinning, and when it will reach t_min."""
