"""Reading registry extracts: finding, decoding, checking and typing them."""
