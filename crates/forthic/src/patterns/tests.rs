//! What the patterns do where Python and the library differ.
