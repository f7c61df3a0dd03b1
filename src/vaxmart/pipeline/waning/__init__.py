"""The waning branch: settings as rows, the census and area extracts, and the fits."""
