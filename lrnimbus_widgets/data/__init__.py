"""Prices and scores in; uncertainty sets and the portfolio problem out."""
