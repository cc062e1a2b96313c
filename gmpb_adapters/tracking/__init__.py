"""Running an optimizer of the leaderboard on a changing problem of the user's."""
