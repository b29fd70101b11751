"""From a core to the plane wall that it is in one direction."""
