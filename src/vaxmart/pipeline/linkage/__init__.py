"""What the linkage models call, and what gives the other extracts their person ids."""
