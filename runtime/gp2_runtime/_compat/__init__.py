"""What the modules that earlier releases wrote with `--link shared` import."""
