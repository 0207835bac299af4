"""The built-in variants, one file each. They use the interface of `pso_core.swarm`, as a user's do."""
