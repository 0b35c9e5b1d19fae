"""Wave bending of a floating berth."""
