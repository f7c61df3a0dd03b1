"""What leaves a site, and how a coordinator reads it: exports and disclosure control."""
