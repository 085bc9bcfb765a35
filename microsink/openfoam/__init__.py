"""The unit cell as an OpenFOAM case, so that the 3D model can be checked and timed."""
