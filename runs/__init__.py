"""Studies, searches, campaigns and reports. The names in `__all__` are public."""
