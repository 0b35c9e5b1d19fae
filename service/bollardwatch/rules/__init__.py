"""From evidence to margins, alarms and plans."""
