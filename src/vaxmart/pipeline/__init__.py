"""What the dbt Python models call: settings become tables, and small tables become estimates."""
