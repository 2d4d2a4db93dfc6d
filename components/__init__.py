"""What the pages share. A component owns its ids, and its browser half is in assets/."""
