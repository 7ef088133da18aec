"""What reaches infinity."""
