"""A nitrogen reverse Brayton liquefier of biomethane, after Pasini et al. (2019)."""
