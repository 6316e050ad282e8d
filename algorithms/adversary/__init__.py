"""The search for the instances on which an online algorithm does worst."""
