"""The building blocks that the figures share: axes, panels, colours and legends."""
