"""The page, tables, figures and chapter of the leaderboard, and of every study like it."""
