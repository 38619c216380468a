"""The summary of a fit, and the renderer that every report shares."""
