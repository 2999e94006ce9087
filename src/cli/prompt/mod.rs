//! The interactive prompt.

mod editing;
mod history;

use crate::arguments::{self, Arguments};
use crate::doc;
use crate::failure::{self, Failure, INTERRUPTED};
use crate::run::Job;
use crate::source::Source;
use catena::tools::Session;
use catena::{Canceller, ErrorKind, Language};
use editing::Assistant;
use history::History;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

type Editor = rustyline::Editor<Assistant, FileHistory>;

/// Each with its operand and what it does.
const COMMANDS: [(&str, &str, &str); 7] = [
    (".lang", "NAME", "Change the language, and keep the stack and the words"),
    (".doc", "[WORD]", "Describe a word, search for one, or list them all"),
    (".load", "FILE", "Run a file in any of the languages"),
    (".undo", "", "Take back the last change to the stack"),
    (".clear", "", "Empty the stack"),
    (".help", "", "Show this"),
    (".quit", "", "Leave, as Ctrl-D does"),
];

const KEYS: &str =
    "Tab completes a word, or \\name to one of yöctọ's glyphs. Ctrl-R searches the history. Ctrl-C stops a line.";

static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// The command that a line is, and its operand. Any other line is code.
fn command(line: &str) -> Option<(&'static str, &str)> {
    let (first, operand) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
    let (name, wanted, _) = COMMANDS.iter().find(|(name, ..)| *name == first)?;
    (!line.trim().contains('\n') && (operand.is_empty() || !wanted.is_empty())).then_some((name, operand.trim()))
}

pub fn converse(call: &Arguments) -> Result<(), Failure> {
    let language = call.lang.unwrap_or(Language::Forthic);
    let mut job = Job::with_console(call);
    stop_lines_on_interrupt(job.engine.canceller());
    job.use_libraries()?;
    job.push_values(language)?;
    let watcher = job.watch();
    job.engine.set_limits(call.limits(Duration::ZERO));
    let has_values = job.engine.depth() > 0;
    let mut prompt = Prompt::new(call, Session::new(job.engine, language)).map_err(broken_terminal)?;
    failure::print(&format!("catena {}. Type .help for help, and Ctrl-D to leave.", env!("CARGO_PKG_VERSION")))?;
    has_values.then(|| prompt.show_stack()).transpose()?;
    let outcome = prompt.answer_lines();
    watcher.inspect(|watcher| failure::say(&watcher.profile()));
    outcome
}

/// A second Ctrl-C is for a line that cannot stop, as while it waits for input.
fn stop_lines_on_interrupt(canceller: Canceller) {
    let _ = ctrlc::set_handler(move || {
        if IS_STOPPING.swap(true, Ordering::SeqCst) {
            std::process::exit(INTERRUPTED);
        }
        canceller.cancel();
    });
}

fn broken_terminal(error: ReadlineError) -> Failure {
    Failure::Io(format!("cannot use the terminal: {error}"))
}

struct Prompt {
    session: Session,
    editor: Editor,
    history: History,
    compat: bool,
    /// How many lines have run. Each has a name of its own, for errors in what it defined.
    count: usize,
}

impl Prompt {
    fn new(call: &Arguments, session: Session) -> rustyline::Result<Prompt> {
        let colours = if failure::wants_colour() { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder().completion_type(CompletionType::List).color_mode(colours);
        let config = config.completion_show_all_if_ambiguous(true).max_history_size(usize::MAX)?;
        let mut editor = Editor::with_config(config.build())?;
        let history = History::open(&mut editor);
        Ok(Prompt { session, editor, history, compat: call.compat, count: 0 })
    }

    fn answer_lines(&mut self) -> Result<(), Failure> {
        loop {
            let language = self.session.language();
            self.editor.set_helper(Some(Assistant::new(language, self.compat, self.session.defined_names())));
            let line = match self.editor.readline(&format!("{}> ", language.name())) {
                Ok(line) if line.trim().is_empty() => continue,
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => return Ok(()),
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    failure::say("error: what was typed is not UTF-8");
                    continue;
                }
                Err(error) => return Err(broken_terminal(error)),
            };
            self.history.add(&mut self.editor, &line);
            IS_STOPPING.store(false, Ordering::SeqCst);
            let outcome = match command(&line) {
                Some((".quit", _)) => return Ok(()),
                Some((name @ (".help" | ".doc"), word)) => {
                    self.explain(name, word)
                        .and_then(|text| failure::print(text.trim_end()))
                        .unwrap_or_else(|failure| _ = failure.report());
                    continue;
                }
                Some((name, operand)) => self.obey(name, operand),
                None => {
                    self.count += 1;
                    self.session.run(&format!("(line {})", self.count), &line).map_err(Failure::from)
                }
            };
            for outcome in [outcome.map_err(Prompt::survive), self.show_stack().map_err(Prompt::survive)] {
                if let Err(Some(end)) = outcome {
                    return Err(end);
                }
            }
        }
    }

    /// Reports a failure, unless it is the program's wish to end.
    fn survive(failure: Failure) -> Option<Failure> {
        if matches!(&failure, Failure::Engine(error) if matches!(error.kind(), ErrorKind::Exit(_))) {
            return Some(failure);
        }
        failure.report();
        None
    }

    fn explain(&self, name: &str, word: &str) -> Result<String, Failure> {
        let line = |(name, operand, meaning)| format!("{:14} {meaning}\n", format!("{name} {operand}"));
        match (name, word) {
            (".help", _) => Ok(COMMANDS.map(line).concat() + KEYS),
            (_, "") => Ok(doc::by_topic(self.session.language())),
            _ => doc::about(&[self.session.language()], word, self.compat),
        }
    }

    fn obey(&mut self, name: &str, operand: &str) -> Result<(), Failure> {
        match name {
            ".lang" => Ok(self.session.set_language(arguments::language(operand).map_err(Failure::WrongCall)?)?),
            ".load" if operand.is_empty() => Err(Failure::WrongCall("name the file to load".into())),
            ".load" => {
                let file = operand.trim_matches(['"', '\'']);
                let at_home = file
                    .strip_prefix("~/")
                    .and_then(|rest| Some(std::env::home_dir()?.join(rest).display().to_string()));
                let file = at_home.as_deref().unwrap_or(file);
                let language = Language::from_path(file.as_ref()).unwrap_or(self.session.language());
                Ok(self.session.load(language, file, &Source::of_file(file, Some(language))?.text)?)
            }
            ".undo" => self.session.undo().then_some(()).ok_or(Failure::WrongCall("there is nothing to undo".into())),
            _ => Ok(self.session.clear()?),
        }
    }

    fn show_stack(&mut self) -> Result<(), Failure> {
        let width = self.editor.dimensions().map_or(80, |(columns, _)| usize::from(columns));
        failure::print(&self.session.show_stack(width)?)?;
        Ok(())
    }
}
