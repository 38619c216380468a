"""The chains' first layouts, effects and clusters."""
