"""Jinja2 templates, private. They are installed as gp2c.templates."""
