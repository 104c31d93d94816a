"""The page: one HTML file in which a call is propagated by clicking.

data.py and document.py write it. In the browser, main.js joins the other scripts.
"""
