"""Each component's best policy at given prices of the shared limits."""
