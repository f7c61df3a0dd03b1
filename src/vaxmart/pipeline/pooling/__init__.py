"""From the sites' estimates to pooled ones."""
