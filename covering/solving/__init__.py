"""The search of `cover`: blending, branch and price, and parts of a plan solved again."""
