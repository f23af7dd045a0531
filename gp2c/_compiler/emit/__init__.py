"""Stage 4: the IR to Python, by Jinja2 and black, linked with the runtime."""

from .link import link_extension, link_module
from .render import Code, render_listing, render_program

__all__ = ["Code", "link_extension", "link_module", "render_listing", "render_program"]
