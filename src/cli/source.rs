//! Finds the program that a call names.

use crate::arguments::Arguments;
use crate::failure::Failure;
use catena::Language;
use catena::tools::decode_program;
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
        let language =
            stated.or_else(|| Language::from_path(Path::new(file))).ok_or_else(|| unknown(file, ", or give --lang"))?;
        Ok(Source { language, name: file, text: decode_program(file, &bytes)?, arguments: &[] })
    }

    /// A file for `--use`, to which `--lang` does not apply.
    pub fn of_library(file: &'a str) -> Result<Source<'a>, Failure> {
        let language = Language::from_path(Path::new(file)).ok_or_else(|| unknown(file, ""))?;
        Source::of_file(file, Some(language))
    }

    pub fn of_code(call: &Arguments, code: &str) -> Source<'a> {
        Source { language: call.lang.unwrap_or(Language::Forthic), name: "-e", text: code.into(), arguments: &[] }
    }

    /// A file, or standard input for `-`.
    pub fn named(call: &Arguments, file: &'a str) -> Result<Source<'a>, Failure> {
        if file != "-" {
            return Source::of_file(file, call.lang);
        } else if call.reading.uses_standard_input() {
            return Err(Failure::WrongCall("standard input cannot hold both the program and its data".into()));
        }
        let (name, mut bytes) = ("(standard input)", Vec::new());
        io::stdin().read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        Ok(Source { name, ..Source::of_code(call, &decode_program(name, &bytes)?) })
    }

    pub fn load(call: &'a Arguments) -> Result<Source<'a>, Failure> {
        match (&call.code, call.positional.as_slice()) {
            (Some(code), arguments) => Ok(Source { arguments, ..Source::of_code(call, code) }),
            (None, [file, arguments @ ..]) => Ok(Source { arguments, ..Source::named(call, file)? }),
            (None, []) if io::stdin().is_terminal() => {
                Err(Failure::WrongCall("no program: name a file, or give code with -e (see --help)".into()))
            }
            (None, []) => Source::named(call, "-"),
        }
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Io(format!("cannot read {name}: {error}"))
}

fn unknown(file: &str, other_way: &str) -> Failure {
    let extensions: Vec<_> = Language::ALL.iter().map(|language| format!(".{}", language.extension())).collect();
    Failure::WrongCall(format!(
        "cannot tell the language of {file}: end its name in {}{other_way}",
        extensions.join(", ")
    ))
}
