//! Templates, against what Jinja2 makes of them.
