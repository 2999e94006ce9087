//! Notices when a row of input is asked for a field that it has under a slightly different name.

use super::Value;
use crate::Warning;
use crate::fault::shortened;
use std::cell::{Cell, RefCell};

/// A table stops looking after it has been asked for so many names that it lacks.
const MOST_ASKED: usize = 32;

thread_local! {
    /// Records are read where no machine is at hand, so what they notice waits here.
    static NOTICED: RefCell<Vec<Warning>> = const { RefCell::new(Vec::new()) };
    /// During a rehearsal: whether anything would have been noticed.
    static REHEARSAL: Cell<Option<bool>> = const { Cell::new(None) };
}

/// The names that a table of headers has been asked for in vain.
#[derive(Clone, Default)]
pub(super) struct Misses(RefCell<Vec<Value>>);

impl Misses {
    #[cold]
    pub fn note(&self, asked: &Value, headers: &[Value]) {
        let mut misses = self.0.borrow_mut();
        let is_new = misses.len() < MOST_ASKED && !misses.iter().any(|known| known.is_same_key(asked));
        let Some(name) = asked.as_str().filter(|_| is_new) else { return };
        let header = near_miss(name, headers);
        if header.is_some() && REHEARSAL.get().is_some() {
            return REHEARSAL.set(Some(true));
        }
        misses.push(asked.clone());
        if let Some(header) = header {
            let message = format!("the input has no field `{}`, but it has `{}`", shortened(name), shortened(header));
            let hint = Some("letter case and spaces count in a field's name".into());
            NOTICED.with_borrow_mut(|noticed| noticed.push(Warning { message, hint, span: None }));
        }
    }
}

/// The header that differs from a name only by letter case and spaces.
pub fn near_miss<'a>(name: &str, headers: &'a [Value]) -> Option<&'a str> {
    let essence = |name: &str| name.to_lowercase().replace(char::is_whitespace, "");
    let wanted = essence(name);
    headers.iter().filter_map(Value::as_str).find(|header| *header != name && essence(header) == wanted)
}

/// What has been noticed on this thread since the last time.
pub fn take_warnings() -> Vec<Warning> {
    NOTICED.take()
}

/// Keeps near misses from being noticed while it lasts, for work that may not be kept.
pub struct Rehearsal {
    outer: Option<bool>,
}

impl Rehearsal {
    /// Starts one.
    pub fn start() -> Rehearsal {
        Rehearsal { outer: REHEARSAL.replace(Some(false)) }
    }

    /// Whether there would have been no warning.
    pub fn is_clean(&self) -> bool {
        REHEARSAL.get() == Some(false)
    }
}

impl Drop for Rehearsal {
    fn drop(&mut self) {
        REHEARSAL.set(self.outer);
    }
}
