//! Things to tell the user that stop no run.

use crate::Span;

/// Something that is allowed, but probably not meant.
#[derive(Clone, Debug)]
pub struct Warning {
    /// What it is.
    pub message: String,
    /// What to do instead.
    pub hint: Option<String>,
    /// Where it is.
    pub span: Option<Span>,
}
