"""The method "kernel": dedicated algorithms for specs of certain shapes."""
