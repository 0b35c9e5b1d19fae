"""What pulls on a bollard: storms, barge chains, fatigue and floating berths."""
