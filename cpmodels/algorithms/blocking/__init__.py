"""The search for job shops without buffers: the method `job_insertion`."""
