//! A file that holds one JSON object, as `cache` and `datasets` keep them.

use crate::operands::EQUALITY;
use catena_core::{Fault, Host, Record, Result, Value};
use catena_data::json::{self, Style};
use std::io;
use std::path::{Path, PathBuf};

/// Where a module keeps its files.
pub(super) struct Folder(pub PathBuf);

impl Folder {
    pub fn at(path: &str) -> Folder {
        Folder(if path.is_empty() { "." } else { path }.into())
    }
}

impl Default for Folder {
    fn default() -> Folder {
        Folder::at(".")
    }
}

/// A key as a file has it: a string as it is, and anything else as its JSON text.
pub(super) fn key(value: &Value) -> Result<Value> {
    json::key_text(value).map(Value::from)
}

/// The value under a key, or NULL.
pub(super) fn look_up(entries: &Record, wanted: &Value) -> Result<Value> {
    Ok(entries.get(&key(wanted)?, EQUALITY).into())
}

/// The entries of a file. A missing one has none.
pub(super) fn read(host: &mut dyn Host, path: &Path) -> Result<Record> {
    match host.read_file(path) {
        Ok(bytes) => decode(path, &bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Record::dictionary()),
        Err(error) => Err(failure("read", path, &error)),
    }
}

/// Changes the entries of a file while no other run can. After an error the file is as it was.
pub(super) fn update(
    host: &mut dyn Host,
    path: &Path,
    mut change: impl FnMut(&mut Record) -> Result<()>,
) -> Result<()> {
    let mut rewrite = |old: &[u8]| {
        let (mut entries, mut text) = (decode(path, old)?, String::new());
        change(&mut entries)?;
        json::write(&entries.into(), &Style::INDENTED, &mut text).map(|()| text.into_bytes())
    };
    let mut outcome = Ok(());
    let written =
        host.update_file(path, &mut |old| rewrite(old.unwrap_or_default()).map_err(|fault| outcome = Err(fault)).ok());
    outcome.and(written.map_err(|error| failure("write", path, &error)))
}

/// The error for something that the host could not do.
pub(super) fn failure(action: &str, path: &Path, error: &io::Error) -> Fault {
    Fault::new(format!("cannot {action} {}: {error}", path.display()))
}

fn decode(path: &Path, bytes: &[u8]) -> Result<Record> {
    let damaged = |cause: &str| {
        Fault::new(format!("{} is damaged: {cause}", path.display())).with_hint("repair the file or delete it")
    };
    let text = str::from_utf8(bytes).map_err(|_| damaged("it is not UTF-8"))?;
    if text.trim().is_empty() {
        return Ok(Record::dictionary());
    }
    match json::parse(text) {
        Ok(value) => value.into_record().map_err(|_| damaged("it holds no JSON object")),
        Err(fault) if fault.as_limit().is_some() => Err(fault),
        Err(fault) => Err(damaged(&fault.to_string())),
    }
}
