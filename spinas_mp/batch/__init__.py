"""Many points, on a process pool or a Dask cluster."""
