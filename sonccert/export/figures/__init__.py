"""Pictures of Newton polytopes and mediated graphs."""
