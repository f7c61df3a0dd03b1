"""Benchmarks beside a peer, and simulation studies of the intervals."""
