"""The stages that the Snakefile calls: plan, run, collect. Analysis and reports are packages of their own."""
