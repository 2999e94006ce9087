//! The cases in which a closed pipe must not just end the run with success.

use catena::Canceller;
use std::io::{self, ErrorKind, Write};

/// Standard output, when the result goes to a file. A quiet end would pass the old file off as the new.
pub struct BesideFile;

fn as_failure(error: io::Error) -> io::Error {
    if error.kind() == ErrorKind::BrokenPipe {
        io::Error::other("the pipe was closed before the result was saved")
    } else {
        error
    }
}

impl Write for BesideFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).map_err(as_failure)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(as_failure)
    }
}

/// Standard error, for a trace. When nobody reads that any more, the run is interrupted.
pub struct Trace(pub Canceller);

impl Write for Trace {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stderr().write(bytes).inspect_err(|error| {
            if error.kind() == ErrorKind::BrokenPipe {
                self.0.cancel();
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
