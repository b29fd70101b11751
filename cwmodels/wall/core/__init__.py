"""A core: piers made of straight legs, anywhere in plan."""
