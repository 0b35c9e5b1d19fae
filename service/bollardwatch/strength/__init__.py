"""What a bollard can hold: the limit state, the standard sizes and the pull of a ship."""
