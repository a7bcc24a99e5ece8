"""A system is a chain of components, and each kind of component is one module here.

A module says how its component is planned, named in model.json, loaded, applied and packed. It
imports its stage only where it loads a model, so that planning and a plain model start quickly.
"""
