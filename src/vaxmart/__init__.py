"""Vaccine effectiveness and impact from linked health registries."""

__version__ = "0.1.0"
