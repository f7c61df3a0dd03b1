"""What the report says about an analysis, by protocol."""
