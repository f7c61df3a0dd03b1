"""Settings that the registry's staging models read."""
