"""Fatigue: rainflow counting, an S-N curve and Miner's sum, and their use on mooring chain."""
