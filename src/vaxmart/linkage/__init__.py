"""Probabilistic record linkage: `linking.link_identities` groups records that share no id into persons."""
