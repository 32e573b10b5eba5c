"""Questions about a problem other than its best schedule."""
