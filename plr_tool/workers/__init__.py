"""Runs tasks here, in processes or on Dask, and keeps results on disk. It knows no trees."""
