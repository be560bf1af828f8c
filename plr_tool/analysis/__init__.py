"""Whole jobs, from inputs to results. The command line and the API are thin layers over these."""
