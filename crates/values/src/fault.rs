//! Errors, as words raise them. The machine adds the place and the calls.

use crate::limits::Limit;
use crate::{List, Span, Text, Value};
use std::borrow::Cow;
use std::fmt;

/// The result of anything that a program can make fail.
pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// Why a run cannot go on. One word wide, so that a `Result` stays in registers.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

/// All that is known of a fault.
#[derive(Clone, Debug)]
pub struct Details {
    /// What went wrong.
    pub cause: Cause,
    /// What the user might do about it.
    pub hint: Option<String>,
    /// A name that meant nothing. Looking for what was meant is slow, so it waits until nothing has caught the fault.
    pub misspelt: Option<Misspelt>,
    /// What the run was for, where there are many.
    pub context: Option<String>,
    /// Where it happened, and then the calls that led there. Empty until the machine has seen the fault.
    pub trace: Vec<Call>,
    /// The machine has seen it.
    pub is_located: bool,
    /// Its trace ends at the top of a file that the running word has loaded.
    pub is_from_inner_run: bool,
}

/// A name that meant nothing, and where to look for a better one.
#[derive(Clone, Debug)]
pub struct Misspelt {
    /// The name.
    pub name: Text,
    /// The names that would have done, or `None` for the words of the running language.
    pub known: Option<List>,
}

/// What went wrong.
#[derive(Clone, Debug)]
pub enum Cause {
    /// Anything that is said in words alone.
    Message(String),
    /// An operand was of the wrong kind. The machine puts this into words, in the terms of the running language.
    Operand {
        /// What would have done, with its article: "a number".
        wanted: Cow<'static, str>,
        /// What came.
        got: Value,
    },
    /// The stack was too short.
    Underflow {
        /// How many values were needed.
        wanted: usize,
        /// How many there were.
        had: usize,
    },
    /// The program threw this value. If nothing catches it, the machine puts it into words.
    Thrown(Value),
    /// The sandbox does not let a word do this.
    Refused(String),
    /// The run was stopped from outside.
    Limit(Limit),
    /// The program is over, with this status: it said so, or nobody reads its output any more.
    Exit(i32),
}

/// Why a host that is a sandbox refuses something.
#[derive(Debug)]
pub struct Sandboxed;

impl fmt::Display for Sandboxed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the sandbox forbids it")
    }
}

impl std::error::Error for Sandboxed {}

/// One entry of a trace.
#[derive(Clone, Debug)]
pub struct Call {
    /// The word that was running.
    pub span: Span,
    /// The definition that the word is written in.
    pub inside: Option<Text>,
    /// How many calls were left out between this one and the next.
    pub omitted: usize,
}

impl Fault {
    /// A fault with this cause.
    #[cold]
    pub fn of(cause: Cause) -> Fault {
        Fault(Box::new(Details {
            cause,
            hint: None,
            misspelt: None,
            context: None,
            trace: Vec::new(),
            is_located: false,
            is_from_inner_run: false,
        }))
    }

    /// A fault with this message: lower case, no full stop. The place shows which word failed.
    #[cold]
    pub fn new(message: impl Into<String>) -> Fault {
        Fault::of(Cause::Message(message.into()))
    }

    /// Reads as "`WORD` wants {wanted}, but got {got}".
    #[cold]
    pub fn wanted(wanted: impl Into<Cow<'static, str>>, got: &Value) -> Fault {
        Fault::of(Cause::Operand { wanted: wanted.into(), got: got.clone() })
    }

    /// The stack had too few values.
    #[cold]
    pub fn underflow(wanted: usize, had: usize) -> Fault {
        Fault::of(Cause::Underflow { wanted, had })
    }

    /// Recursion has gone deeper than any that ends.
    #[cold]
    pub fn too_deep() -> Fault {
        let fault = Fault::new(format!("calls are nested more than {} deep", crate::limits::MAX_DEPTH));
        fault.with_hint("this is probably recursion that never ends")
    }

    /// A limit was reached.
    #[cold]
    pub fn limit(limit: Limit) -> Fault {
        Fault::of(Cause::Limit(limit))
    }

    /// The host could not do something: "cannot {action}: {error}".
    #[cold]
    pub fn io(action: impl fmt::Display, error: &std::io::Error) -> Fault {
        if error.get_ref().is_some_and(|inner| inner.is::<Sandboxed>()) {
            return Fault::of(Cause::Refused(action.to_string()));
        }
        // A read that a limit cut short is that limit's doing.
        crate::limits::still_running().err().unwrap_or_else(|| Fault::new(format!("cannot {action}: {error}")))
    }

    /// Something could not be written. If nobody reads it any more, the run ends quietly.
    #[cold]
    pub fn unwritten(what: &str, error: &std::io::Error) -> Fault {
        let is_unread = error.kind() == std::io::ErrorKind::BrokenPipe;
        if is_unread { Fault::of(Cause::Exit(0)) } else { Fault::io(format_args!("write {what}"), error) }
    }

    /// A name means nothing. The hint offers the closest of the names that do.
    #[cold]
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Fault {
        let fault = Fault::new(format!("unknown {what} `{}`", shortened(name)));
        match closest(name, known) {
            Some(meant) => fault.with_hint(format!("did you mean `{meant}`?")),
            None => fault,
        }
    }

    /// As [`Fault::unknown`], for a fault that a running program may catch: the hint is made only if none does.
    #[cold]
    pub fn unknown_among(what: &str, name: Text, known: Option<List>) -> Fault {
        let mut fault = Fault::unknown(what, &name, []);
        fault.misspelt = Some(Misspelt { name, known });
        fault
    }

    /// Adds advice.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Fault {
        self.0.hint = Some(hint.into());
        self
    }

    /// Names the place, for a fault that is in the text rather than at the running word.
    pub fn at(mut self, span: Span) -> Fault {
        if self.0.trace.is_empty() {
            self.0.trace.push(Call { span, inside: None, omitted: 0 });
        }
        self
    }

    /// Adds a place to the end of the trace, for a fault that came of compiling it.
    pub fn called_by(mut self, span: Span) -> Fault {
        self.0.trace.push(Call { span, inside: None, omitted: 0 });
        self
    }

    /// The limit that was reached, if that is the cause.
    pub fn as_limit(&self) -> Option<Limit> {
        if let Cause::Limit(limit) = self.cause { Some(limit) } else { None }
    }
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Message(message) => formatter.write_str(message),
            Cause::Operand { wanted, got } => write!(formatter, "wanted {wanted}, but got {got:?}"),
            Cause::Underflow { wanted, had } => {
                let word = self.trace.first().map_or("this", |call| call.span.text());
                let values = if *wanted == 1 { "another value".into() } else { format!("{wanted} values") };
                write!(formatter, "`{}` wants {values}, but the stack ", shortened(word))?;
                if *had == 0 { formatter.write_str("is empty") } else { write!(formatter, "has only {had}") }
            }
            Cause::Refused(action) => {
                let word = self.trace.first().map_or("this", |call| call.span.text());
                write!(formatter, "the sandbox does not let `{}` {action}", shortened(word))
            }
            Cause::Thrown(value) => write!(formatter, "nothing caught {value:?}"),
            Cause::Exit(status) => write!(formatter, "the program ended with status {status}"),
            Cause::Limit(Limit::Steps) => formatter.write_str("the step limit was reached"),
            Cause::Limit(Limit::Time) => formatter.write_str("the time limit was reached"),
            Cause::Limit(Limit::Memory) => formatter.write_str("the memory limit was reached"),
            Cause::Limit(Limit::Cancelled) => formatter.write_str("the run was interrupted"),
        }
    }
}

/// "1 item", "2 items".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The start of a text that may be too long for a message.
pub fn shortened(text: &str) -> Cow<'_, str> {
    shortened_to(text, 60)
}

/// The first so many characters of a text, and a mark if there are more.
pub fn shortened_to(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The known name that is fewest edits away, if that is few enough to be a slip. Letter case is free.
fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, length) = (shortened(name).to_lowercase(), name.chars().count());
    let allowed = ((length + 1) / 3).min(3);
    let near = known.into_iter().filter(|other| other.chars().count().abs_diff(length) <= allowed);
    let distances = near.map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other));
    distances.filter(|(distance, _)| *distance <= allowed).min().map(|(_, other)| other)
}
