"""A simulated port, to try the product on."""
