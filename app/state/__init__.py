"""What a visitor has chosen."""
