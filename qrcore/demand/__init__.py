"""What one component's policy delivers under a distribution of demand."""
