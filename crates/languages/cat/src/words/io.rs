//! The console, files, the clock and random ints.

use super::exceptions::throw;
use crate::display::{Style, to_text};
use crate::values::{Byte, Char, Count};
use catena_engine::{Machine, Operand, native, words};
use catena_toolbox::files;
use catena_values::{Fault, List, Object, Result, Text, Value};
use jiff::{SignedDuration, Timestamp};
use std::cell::RefCell;
use std::io::{Read, Write};
use std::path::Path;

words! {
    pub(crate) static TOPIC = "Input and output";

    /// Prints a string as it is, or any other value as it is shown.
    "write" "(var ~> )", "1 \"hello\" write" => "1", native!(|machine: &mut Machine, value: Value| machine.io.print(&written(&value)?));
    /// As `write`, and then a newline.
    "writeln" "(var ~> )", "1 \"hello\" writeln" => "1",
        native!(|machine: &mut Machine, value: Value| machine.io.print_line(&written(&value)?));
    /// The next char of the input. At its end, it throws a string.
    "read" "( ~> char)", "[read] [] try" => "\"end of input\"",
        native!(|machine: &mut Machine| machine.io.read_char()?.map(Char).ok_or_else(end_of_input));
    /// The rest of the input's line. At its end, it throws a string.
    "readln" "( ~> string)", "[readln] [] try" => "\"end of input\"",
        native!(|machine: &mut Machine| machine.io.read_line()?.ok_or_else(end_of_input));
    /// Opens a file for reading.
    "file_reader" "(string ~> istream)", "temp_file file_reader 9 read_bytes popd" => "nil", native!(open);
    /// Creates or empties a file, for writing.
    "file_writer" "(string ~> ostream)", "\"out\" file_writer close_stream \"out\" file_exists" => "true", native!(create);
    /// Whether a file or folder is there.
    "file_exists" "(string ~> bool)", "\"nowhere\" file_exists" => "false", native!(exists);
    /// Makes an empty file with a new name, and gives its path.
    "temp_file" "( ~> string)", "temp_file file_exists" => "true", native!(temporary);
    /// Reads up to so many bytes, the earliest at the far end.
    "read_bytes" "(istream int ~> istream byte_block)",
        "\"out\" file_writer (7 to_byte) write_bytes pop close_stream \"out\" file_reader 9 read_bytes popd" => "(7 to_byte)",
        native!(read_bytes);
    /// Writes a list of bytes, and gives their number.
    "write_bytes" "(ostream byte_block ~> ostream int)", "temp_file file_writer (7 to_byte) write_bytes popd" => "1", native!(write_bytes);
    /// Closes a stream and all its copies.
    "close_stream" "(stream ~> )", "1 temp_file file_reader close_stream" => "1", native!(close);
    /// A random int from 0 up to this one.
    "rnd_int" "(int ~> int)", "1 rnd_int" => "0", native!(random);
    /// The present instant.
    "now" "( ~> var)", "now dup sub_time to_msec" => "0.0", native!(|machine: &mut Machine| Value::object(Instant(machine.io.host.now())));
    /// The span from the top instant to the lower one.
    "sub_time" "(var var -> var)", "now dup sub_time to_msec" => "0.0",
        native!(|later: Instant, earlier: Instant| Value::object(Span(later.0.duration_since(earlier.0))));
    /// The instant that is a span after another.
    "add_time" "(var var -> var)", "now dup dup dup sub_time add_time eq" => "true", native!(add_time);
    /// The length of a span in milliseconds.
    "to_msec" "(var -> dbl)", "now dup sub_time to_msec" => "0.0", native!(|Span(span)| span.as_millis_f64());
}

fn written(value: &Value) -> Result<Text> {
    value.as_text().cloned().map_or_else(|| to_text(value, Style::Shown), Ok)
}

fn end_of_input() -> Fault {
    throw("end of input")
}

enum Handle {
    Reader(Box<dyn Read>),
    Writer(Box<dyn Write>),
    Closed,
}

struct Stream {
    path: Text,
    handle: RefCell<Handle>,
}

impl Object for Stream {
    fn kind(&self) -> &'static str {
        "stream"
    }
}

impl Stream {
    fn of(value: &Value) -> Result<&Stream> {
        value.as_object().ok_or_else(|| Fault::wanted("a stream", value))
    }

    fn misused(&self, handle: &Handle) -> Fault {
        let state = match handle {
            Handle::Reader(_) => "is open for reading",
            Handle::Writer(_) => "is open for writing",
            Handle::Closed => "has been closed",
        };
        Fault::new(format!("the stream of {} {state}", self.path))
    }
}

fn open(machine: &mut Machine, path: Text) -> Result<Value> {
    let file =
        machine.io.host.open_file(Path::new(&*path)).map_err(|error| Fault::io(format_args!("open {path}"), &error))?;
    Ok(Value::object(Stream { path, handle: Handle::Reader(file).into() }))
}

fn create(machine: &mut Machine, path: Text) -> Result<Value> {
    let file = machine
        .io
        .host
        .create_file(Path::new(&*path))
        .map_err(|error| Fault::io(format_args!("create {path}"), &error))?;
    Ok(Value::object(Stream { path, handle: Handle::Writer(file).into() }))
}

fn exists(machine: &mut Machine, path: Text) -> Result<bool> {
    files::exists(&mut *machine.io.host, &path)
}

fn temporary(machine: &mut Machine) -> Result<String> {
    let path = machine.io.host.temporary_file().map_err(|error| Fault::io("make a temporary file", &error))?;
    Ok(path.display().to_string())
}

fn read_bytes(value: Value, Count(count): Count) -> Result<(Value, List)> {
    let stream = Stream::of(&value)?;
    let handle = &mut *stream.handle.borrow_mut();
    let Handle::Reader(file) = handle else { return Err(stream.misused(handle)) };
    let failed = |error| Fault::io(format_args!("read {}", stream.path), &error);
    let bytes = std::io::BufReader::new(file.take(count as u64)).bytes();
    Ok((value.clone(), List::try_collect(bytes.map(|byte| byte.map(Byte).map_err(failed)))?))
}

fn write_bytes(value: Value, items: List) -> Result<(Value, usize)> {
    let stream = Stream::of(&value)?;
    let handle = &mut *stream.handle.borrow_mut();
    let Handle::Writer(file) = handle else { return Err(stream.misused(handle)) };
    let bytes: Vec<u8> = items.into_iter().map(|item| Ok(Byte::from_value(item)?.0)).collect::<Result<_>>()?;
    file.write_all(&bytes).map_err(|error| Fault::io(format_args!("write {}", stream.path), &error))?;
    Ok((value.clone(), bytes.len()))
}

fn close(value: Value) -> Result<()> {
    let stream = Stream::of(&value)?;
    match stream.handle.replace(Handle::Closed) {
        Handle::Closed => Err(stream.misused(&Handle::Closed)),
        Handle::Reader(_) | Handle::Writer(_) => Ok(()),
    }
}

fn random(machine: &mut Machine, bound: i64) -> Result<i64> {
    if bound > 0 {
        Ok(machine.io.host.random().i64(0..bound))
    } else {
        Err(Fault::wanted("a bound above 0", &bound.into()))
    }
}

/// Declares an opaque kind that holds one plain Rust value.
macro_rules! opaque {
    ($type:ident($inner:ty), $kind:literal, $wanted:literal) => {
        #[derive(Clone, Copy, PartialEq)]
        struct $type($inner);

        impl Object for $type {
            fn kind(&self) -> &'static str {
                $kind
            }

            fn equals(&self, other: &dyn Object) -> bool {
                other.downcast() == Some(self)
            }

            fn hash(&self) -> Option<u64> {
                Some(std::hash::BuildHasher::hash_one(&foldhash::fast::FixedState::default(), self.0))
            }
        }

        impl Operand for $type {
            fn from_value(value: Value) -> Result<$type> {
                value.as_object().copied().ok_or_else(|| Fault::wanted($wanted, &value))
            }
        }
    };
}

opaque!(Instant(Timestamp), "instant", "an instant");
opaque!(Span(SignedDuration), "span", "a span of time");

fn add_time(Instant(start): Instant, Span(span): Span) -> Result<Value> {
    let end = start.checked_add(span).map_err(|_| Fault::new("the instant would be beyond the calendar"))?;
    Ok(Value::object(Instant(end)))
}
