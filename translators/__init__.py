"""From files to descriptions and back (`files`), and on to model data (`models`)."""
