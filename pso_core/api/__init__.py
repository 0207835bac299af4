"""The Python entry points that run optimisers."""
