"""What the numerics are told about a heat sink, and what is read off their answer."""
