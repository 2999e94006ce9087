//! A file that holds one JSON object, as `cache` and `datasets` keep them.

use crate::operands::EQUALITY;
use catena_data::json::{self, Style};
use catena_engine::Host;
use catena_values::{Fault, Record, Result, Value};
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
    if !value.is_container() {
        return json::key_text(value).map(Value::from);
    }
    let mut text = String::new();
    json::write(value, &Style::SPACED, &mut text).map(|()| text.into())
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
    Fault::io(format_args!("{action} {}", path.display()), error)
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

#[cfg(test)]
mod tests {
    use crate::time::test_host::{machine_in, run};
    use catena_engine::Machine;
    use std::path::Path;

    const CACHE: &str = "./.cache";

    fn with_cache(contents: &[u8]) -> Machine {
        let mut machine = machine_in("UTC");
        machine.io.host.update_file(Path::new(CACHE), &mut |_| Some(contents.to_vec())).unwrap();
        run(&mut machine, "[['cache' '']] USE-MODULES");
        machine
    }

    fn contents(machine: &mut Machine) -> Vec<u8> {
        machine.io.host.read_file(Path::new(CACHE)).unwrap()
    }

    #[test]
    fn a_file_has_one_item_a_line() {
        let machine = &mut with_cache(b" \n");
        assert_eq!(run(machine, "0 1 CACHE! [] NULL CACHE! 0 [1 'a'] CACHE! ['é' 2.0] '1' CACHE!"), "");
        let expected = r#"{
    "1": [
        "\u00e9",
        2.0
    ],
    "null": [],
    "[1, \"a\"]": 0
}"#;
        assert_eq!(str::from_utf8(&contents(machine)), Ok(expected));
    }

    #[test]
    fn a_damaged_file_is_named_and_left_alone() {
        for damaged in [&b"{\"a\": "[..], b"[1]", b"\xff"] {
            let machine = &mut with_cache(damaged);
            for program in ["1 'a' CACHE!", "'a' CACHE@"] {
                assert!(run(machine, program).contains(".cache is damaged"));
            }
            assert_eq!(contents(machine), damaged);
        }
    }

    #[test]
    fn what_json_refuses_leaves_the_file_alone() {
        let machine = &mut with_cache(b"{}");
        for program in ["[9:00] 'a' CACHE!", "1 2024-01-01 CACHE!"] {
            assert!(run(machine, program).starts_with("error"), "{program}");
        }
        assert_eq!(contents(machine), b"{}");
    }
}
