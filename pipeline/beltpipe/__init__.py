"""The pipeline that turns catalogues into a bundle."""
