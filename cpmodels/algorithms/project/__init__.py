"""Methods for tasks that share resources of any capacity. They all read the `general` data."""
