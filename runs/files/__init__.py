"""Users' files: studies as text, and tables of designs or of monthly values."""
