"""Study files: read, checked, and expanded into the settings that they ask for."""
