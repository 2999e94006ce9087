//! The machine's way to the outside: what programs print, what they read from the console, and how they wait.

use crate::Host;
use catena_values::Cause;
use catena_values::value::headers;
use catena_values::{Fault, Result, Text, limits, memory};
use foldhash::HashSet;
use std::io::{self, BufRead, Read};
use std::thread;
use std::time::{Duration, Instant};

fn unwritten(error: io::Error) -> Fault {
    Fault::unwritten("the output", &error)
}

fn unread(error: io::Error) -> Fault {
    Fault::io("read the input", &error)
}

/// The host, and what the machine remembers of its dealings with it.
pub struct Io {
    /// The world outside.
    pub host: Box<dyn Host>,
    is_mid_line: bool,
    /// The warnings about near misses that have been given.
    told: HashSet<String>,
}

impl Io {
    pub(super) fn new(host: Box<dyn Host>) -> Io {
        Io { host, is_mid_line: false, told: HashSet::default() }
    }

    /// The fault that ends the program with a status, unless the host refuses that.
    pub fn exit(&mut self, status: i32) -> Fault {
        match self.host.allow_exit() {
            Ok(()) => Fault::of(Cause::Exit(status)),
            Err(error) => Fault::io("end the process", &error),
        }
    }

    /// Passes on what the rows of an input have noticed since the last time, each thing once.
    pub fn warn_of_near_misses(&mut self) {
        for warning in headers::take_warnings() {
            if self.told.insert(warning.message.clone()) {
                self.host.warn(warning);
            }
        }
    }

    /// Prints the text as it is.
    pub fn print(&mut self, text: &str) -> Result<()> {
        // The text may come of work that was cut short.
        limits::still_running()?;
        if !text.is_empty() {
            self.is_mid_line = !text.ends_with('\n');
        }
        self.host.output().write_all(text.as_bytes()).map_err(unwritten)
    }

    /// Prints the text and a newline.
    pub fn print_line(&mut self, text: &str) -> Result<()> {
        self.print(text)?;
        self.print("\n")
    }

    /// Prints a newline, unless nothing has been printed since the last.
    pub fn end_line(&mut self) -> Result<()> {
        self.print(if self.is_mid_line { "\n" } else { "" })
    }

    /// Lets out what has been printed, before the program waits or ends.
    pub fn flush_output(&mut self) -> Result<()> {
        self.host.output().flush().map_err(unwritten)
    }

    /// Lets time pass, unless the run is stopped first.
    pub fn sleep_until(&mut self, deadline: Instant) -> Result<()> {
        self.flush_output()?;
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            limits::still_running()?;
            thread::sleep(left.min(Duration::from_millis(5)));
        }
        Ok(())
    }

    /// The rest of the line without its LF or CR LF, or `None` at the end of the input.
    pub fn read_line(&mut self) -> Result<Option<Text>> {
        self.flush_output()?;
        let mut line = Vec::new();
        while self.host.input().take(1 << 20).read_until(b'\n', &mut line).map_err(unread)? > 0
            && !line.ends_with(b"\n")
        {
            limits::check()?;
            memory::ensure(line.len())?;
        }
        let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(&line);
        Ok((!line.is_empty()).then(|| Text::from(&*String::from_utf8_lossy(text))))
    }

    /// The next character, or `None` at the end of the input. Bytes that are not UTF-8 give U+FFFD.
    pub fn read_char(&mut self) -> Result<Option<char>> {
        self.flush_output()?;
        let (input, mut bytes) = (self.host.input(), Vec::new());
        while let Some(&next) = input.fill_buf().map_err(unread)?.first() {
            if !bytes.is_empty() && next & 0xc0 != 0x80 {
                break;
            }
            input.consume(1);
            bytes.push(next);
            if bytes.len() >= bytes[0].leading_ones() as usize {
                break;
            }
        }
        Ok(String::from_utf8_lossy(&bytes).chars().next())
    }
}
