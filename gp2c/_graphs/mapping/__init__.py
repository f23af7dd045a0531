"""The mapping between attributes and labels, marks and roots: into a run, and back."""
