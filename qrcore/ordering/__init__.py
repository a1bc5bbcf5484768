"""From a policy and today's stock to today's orders."""
