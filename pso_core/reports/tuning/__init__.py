"""What `pso tune` found, as sentences, tables, a plot and a page."""
