def investment(size, quality):
    return 500.0 + 300.0 * size**1.3 * (1.0 + quality**2)
