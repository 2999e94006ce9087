//! Keeping what programs print.

use catena_values::limits::{self, Limit};
use catena_values::memory;
use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// An [output](crate::Options::output) that keeps what is printed. All its clones hold the same text.
///
/// A program that prints more than its memory limit leaves room for is stopped by that limit.
#[derive(Clone, Debug, Default)]
pub struct Captured(Rc<RefCell<Vec<u8>>>);

impl Captured {
    /// All that has been printed since the last time.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if memory::ensure(self.0.borrow().len() + bytes.len()).is_err() {
            limits::ring_current(Limit::Memory);
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
