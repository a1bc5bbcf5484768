"""Questions about a plan: other budgets, today's policy, and the service delivered."""
