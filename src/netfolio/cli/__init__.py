"""The ``netfolio`` command."""
