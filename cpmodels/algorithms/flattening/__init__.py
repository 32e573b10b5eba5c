"""The search for projects with maximum lags: the method `flattening`."""
