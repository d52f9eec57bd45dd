"""Many strategies against one benchmark: the leaderboard, a user's own study, and the question of costs."""
