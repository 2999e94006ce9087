//! The console, files, paths, random samples, settings and the `node` module.

mod paths;

use crate::assembly::Template;
use crate::dates::Date;
use crate::display::{display, text};
use crate::values::{Index, TRUTH, is_truthy, map_of};
use catena_engine::tooling::PromptWishes;
use catena_engine::{Assembler, Body, Machine, Operand, Slot, native, step, words};
use catena_toolbox::files;
use catena_values::{Fault, List, Record, Result, Text, Value};
use std::path::Path;

words! {
    pub(crate) static TOPIC = "Input and output";

    /// Writes the text of a value.
    "print" "x ->", "1 'a' print" => "1", native!(|machine: &mut Machine, value: Value| machine.io.print(&text(&value)?));
    /// Writes a value and a newline: a list as its display, a date as its instant, and any other as its text.
    "println" "x ->", "1 'a' println" => "1", native!(print_line);
    /// As `println`.
    "?" "x ->", "1 'a' ?" => "1", native!(print_line);
    /// The next line of the input, or null at its end.
    "prompt" "-> string", "prompt" => "null", native!(|machine: &mut Machine| machine.io.read_line());
    /// Clears the terminal.
    "cls" "->", "1 cls" => "1", native!(|machine: &mut Machine| machine.io.print_line("\x1b[2J\x1b[0;0f"));
    /// The program's own arguments.
    "args" "-> list", "args" => "[]", native!(|machine: &mut Machine| List::collect(machine.settings.arguments.iter().cloned()));
    /// Ends the program at once with a status, and shows no stack.
    "exit" "n ->", "1 false [ 2 exit ] when" => "1",
        native!(|machine: &mut Machine, Index(status)| -> Result<()> { Err(machine.io.exit(status as i32)) });
    /// The text of a file, named by a path or a `file:` URL.
    "read" "path -> string", "'notes.txt' dup exists [ read ] when" => "'notes.txt'",
        native!(|machine: &mut Machine, path: Text| files::read_text(&mut *machine.io.host, Path::new(&*paths::of_file_url(&path))));
    /// Whether a file or folder is there.
    "exists" "path -> bool", "'nowhere' exists" => "false",
        native!(|machine: &mut Machine, path: Text| files::exists(&mut *machine.io.host, &path));
    /// A path without its last part.
    "dirname" "path -> path", "'a/b/c.ff' dirname" => "'a/b'", native!(|path: Text| Text::from(paths::dirname(&path)));
    /// Joins paths with single slashes, and works out `.` and `..`.
    "path-join" "list -> path", "[ 'a/b' '../c' ] path-join" => "'a/c'", native!(join_paths);
    /// The absolute URL of a path, from the working folder or from the base in `[ path base ]`.
    "resolve" "path -> url", "[ 'b.ff' 'file:///lib/a.ff' ] resolve" => "'file:///lib/b.ff'", native!(resolve);
    /// True or false at random.
    "rand-bool" "-> bool", "rand-bool boolean?" => "true", native!(|machine: &mut Machine| machine.io.host.random().bool());
    /// A random ASCII character.
    "rand-char" "-> char", "rand-char atoi 128 <" => "true",
        native!(|machine: &mut Machine| Text::from(random_character(machine)));
    /// From 1 to 16 random ASCII characters.
    "rand-string" "-> string", "rand-string empty?" => "false",
        native!(|machine: &mut Machine| (0..random_size(machine)).map(|_| random_character(machine)).collect::<String>());
    /// A list of what a quotation leaves when it runs from 1 to 16 times.
    "rand-seq" "p -> list", "[ 7 ] rand-seq first" => "7", Body::template(random_list);
    /// Of 100 values from a generator, those for which a test gives false.
    "for-all" "gen test -> list", "[ 3 ] [ odd? ] for-all" => "[]", Body::template(counterexamples);
    /// Prints the values that `for-all` finds and leaves an empty list, or prints that there are none.
    "check-for-all" "gen test ->", "1 [ 3 ] [ odd? ] check-for-all" => "1", Body::template(check_for_all);
    /// Sets the log level, which has no other effect.
    "set-log-level" "string ->", "'error' set-log-level get-log-level" => "'error'",
        native!(|machine: &mut Machine, level: Value| text(&level).map(|level| set_log_level(machine, level)));
    /// The log level.
    "get-log-level" "-> string", "get-log-level" => "'warn'",
        native!(|machine: &mut Machine| machine.state::<Settings>().log_level.clone());
    /// Sets the log level to `trace`.
    "trace" "->", "trace get-log-level" => "'trace'", native!(|machine: &mut Machine| set_log_level(machine, "trace"));
    /// Sets the log level to `timing`.
    "timing" "->", "timing get-log-level" => "'timing'", native!(|machine: &mut Machine| set_log_level(machine, "timing"));
    /// Sets whether an error at a prompt restores the stack.
    "set-auto-undo" "flag ->", "1 false set-auto-undo" => "1",
        native!(|machine: &mut Machine, flag: Value| machine.state::<PromptWishes>().keeps_stack_after_error = !is_truthy(&flag));
}

words! {
    pub(crate) static NODE = "The node module";

    /// The name of the operating system, such as `linux`, `darwin` or `win32`.
    "os" "-> string", "os string?" => "true", native!(operating_system);
    /// The working folder.
    "cwd" "-> path", "cwd string?" => "true", native!(working_folder);
    /// The environment variables.
    "env" "-> map", "env object?" => "true", native!(environment);
}

/// What a program has set.
pub(crate) struct Settings {
    log_level: Text,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { log_level: "warn".into() }
    }
}

fn set_log_level(machine: &mut Machine, level: impl Into<Text>) {
    machine.state::<Settings>().log_level = level.into();
}

fn print_line(machine: &mut Machine, value: Value) -> Result<()> {
    match value.as_object::<Date>() {
        Some(date) => machine.io.print_line(&date.instant_text()),
        None if value.as_list().is_some() => machine.io.print_line(&display(&value)?),
        None => machine.io.print_line(&text(&value)?),
    }
}

fn join_paths(parts: List) -> Result<String> {
    let mut joined = Text::default();
    for part in parts {
        let part = Text::from_value(part)?;
        joined.push_str(if joined.is_empty() || part.is_empty() { "" } else { "/" })?;
        joined.push_str(&part)?;
    }
    Ok(paths::normal(&joined))
}

fn resolve(machine: &mut Machine, operand: Value) -> Result<Text> {
    let (path, base) = match operand.as_list().map(List::as_slice) {
        Some([path, base]) => (Text::from_value(path.clone())?, Some(Text::from_value(base.clone())?)),
        _ if let Some(path) = operand.as_text() => (path.clone(), None),
        _ => return Err(Fault::wanted("a path, or a list of a path and a base URL", &operand)),
    };
    let base = match base {
        _ if paths::split_url(&path).is_some() => return Ok(path),
        Some(base) => base,
        None if path.starts_with('/') => paths::folder_url("/").into(),
        None => paths::folder_url(&working_folder(machine)?).into(),
    };
    paths::resolve(&path, &base).map(Text::from).ok_or_else(|| Fault::wanted("an absolute URL", base.as_value()))
}

fn random_character(machine: &mut Machine) -> char {
    machine.io.host.random().u8(..128).into()
}

fn random_size(machine: &mut Machine) -> i64 {
    machine.io.host.random().i64(1..=16)
}

/// `count -> list` of what so many runs leave.
fn sample(code: &mut Assembler, generator: Slot) {
    let count = code.hold();
    code.words("(");
    code.times(count, |code| code.apply(generator));
    code.release(count);
    code.words(")");
}

fn random_list(code: &mut Assembler) {
    let generator = code.hold();
    code.word(step!(native!(random_size)));
    sample(code, generator);
    code.release(generator);
}

const TRIALS: i64 = 100;

fn counterexamples(code: &mut Assembler) {
    code.need(2);
    let (test, generator) = (code.hold(), code.hold());
    code.push(TRIALS);
    sample(code, generator);
    let (values, failures) = (code.hold(), code.hold_list());
    code.for_each(values, |code| {
        let value = code.hold();
        code.local(value);
        code.apply(test);
        code.push(false);
        code.words("=");
        code.when(&TRUTH, |code| {
            code.local(value);
            code.gather(failures);
        });
        code.release(value);
    });
    code.unhold();
    code.release(test);
}

fn check_for_all(code: &mut Assembler) {
    code.words("for-all");
    code.word(step!(native!(report)));
}

fn report(machine: &mut Machine, failures: List) -> Result<()> {
    if failures.is_empty() {
        return machine.io.print_line(&format!("+++ OK, passed {TRIALS} tests."));
    }
    failures.iter().try_for_each(|failure| machine.io.print_line(&format!("{} Failed!", text(failure)?)))?;
    machine.stack.push(List::new().into());
    Ok(())
}

fn operating_system() -> &'static str {
    match std::env::consts::OS {
        "macos" => "darwin",
        "windows" => "win32",
        other => other,
    }
}

fn working_folder(machine: &mut Machine) -> Result<String> {
    let folder = machine.io.host.working_folder().map_err(|error| Fault::io("find the working folder", &error))?;
    Ok(folder.display().to_string())
}

fn environment(machine: &mut Machine) -> Result<Record> {
    let variables = machine.io.host.environment().map_err(|error| Fault::io("read the environment", &error))?;
    map_of(variables.iter().map(|(name, value)| (name.as_str(), value.as_str().into())))
}
