"""From the bytes of a file to checked rows, and the reasons for the rest."""
