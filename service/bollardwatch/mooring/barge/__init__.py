"""A barge or pontoon on chains, by the Korean standard for floating structures."""
