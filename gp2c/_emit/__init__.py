"""Stage 4, private: plans to Python, by Jinja2 and black, linked with the runtime."""

from .link import link_extension, link_module
from .names import Names
from .render import render_program

__all__ = ["Names", "link_extension", "link_module", "render_program"]
