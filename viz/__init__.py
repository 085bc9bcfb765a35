"""VTK files, pictures and the report."""
