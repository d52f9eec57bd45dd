"""Studies that no paper printed: four questions about the papers, and the user's own data and strategies."""
