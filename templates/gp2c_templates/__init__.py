"""Jinja2 templates, and the scripts of the trace viewer. They are private."""
