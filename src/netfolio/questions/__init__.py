"""What the papers could not ask. Each module is declared like a paper, on top of the five."""
