"""What `pso explain` found, as sentences, tables, plots and pages."""
