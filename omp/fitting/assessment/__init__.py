"""The sardine assessment of de Moor (2020), Appendix A, whose equation numbers the docstrings use.

``settings``, ``observations`` and ``reading`` need only the core install. The other modules need the
``condition`` extra (JAX and NumPyro), and nothing outside this package imports them.
"""
