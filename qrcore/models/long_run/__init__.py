"""The long-run model: true stock on hand and true fill rate, under any distribution."""
