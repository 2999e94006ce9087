//! Finds the program that a call names.

use crate::arguments::Arguments;
use crate::failure::Failure;
use catena::Language;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub struct Source<'a> {
    pub language: Language,
    pub name: &'a str,
    pub text: String,
    pub arguments: &'a [String],
}

impl<'a> Source<'a> {
    /// A file in the language of its extension, unless one is stated.
    pub fn of_file(file: &'a str, stated: Option<Language>) -> Result<Source<'a>, Failure> {
        let bytes = std::fs::read(file).map_err(|error| unreadable(file, &error))?;
        let language = stated.or_else(|| Language::from_path(Path::new(file))).ok_or_else(|| unknown(file))?;
        Ok(Source { language, name: file, text: decode(file, bytes)?, arguments: &[] })
    }

    pub fn load(call: &'a Arguments) -> Result<Source<'a>, Failure> {
        let language = call.lang.unwrap_or(Language::Forthic);
        match (&call.code, call.positional.as_slice()) {
            (Some(code), arguments) => Ok(Source { language, name: "-e", text: code.clone(), arguments }),
            (None, [file, arguments @ ..]) if file != "-" => {
                Ok(Source { arguments, ..Source::of_file(file, call.lang)? })
            }
            (None, []) if io::stdin().is_terminal() => {
                Err(Failure::WrongCall("no program: name a file, or give code with -e (see --help)".into()))
            }
            (None, _) if call.reading.uses_standard_input() => {
                Err(Failure::WrongCall("standard input cannot hold both the program and its data".into()))
            }
            (None, arguments) => {
                let (name, mut bytes) = ("(standard input)", Vec::new());
                io::stdin().read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
                Ok(Source { language, name, text: decode(name, bytes)?, arguments: arguments.get(1..).unwrap_or(&[]) })
            }
        }
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Io(format!("cannot read {name}: {error}"))
}

fn unknown(file: &str) -> Failure {
    let extensions: Vec<_> = Language::ALL.iter().map(|language| format!(".{}", language.extension())).collect();
    Failure::WrongCall(format!(
        "cannot tell the language of {file}: end its name in {}, or give --lang",
        extensions.join(", ")
    ))
}

fn decode(name: &str, bytes: Vec<u8>) -> Result<String, Failure> {
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|byte| **byte == b'\n').count();
        Failure::Io(format!("{name}:{line}: this is not UTF-8 text; save the program as UTF-8"))
    })
}
