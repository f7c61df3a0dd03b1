"""The cohort protocols: their rules as rows for the SQL, and their Cox models."""
