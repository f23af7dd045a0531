"""Host graphs outside a run: file formats, attributes, generators and isomorphism."""
