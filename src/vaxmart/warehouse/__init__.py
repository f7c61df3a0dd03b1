"""Building the warehouse with dbt, and opening it afterwards."""
