"""The 3D conjugate finite-volume solver."""
