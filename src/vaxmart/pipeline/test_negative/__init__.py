"""What the dbt models of the test-negative design call."""
