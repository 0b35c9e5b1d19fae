"""Tells a port which mooring bollards are wearing too thin, and when."""
