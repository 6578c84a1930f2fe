"""Air liquefiers for cryogenic energy storage, after Hamdy et al. (2019)."""
