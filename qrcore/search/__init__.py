"""The search for the prices, and then the plan, that meet the shared limits."""
