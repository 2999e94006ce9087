//! Errors and warnings as plain data, and as text for people.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use catena_toolbox::source_file;
use catena_values::fault::{Call, shortened};
use catena_values::limits::Limit;
use catena_values::{Cause, Fault, Span, Warning};
use std::fmt::{self, Write};
use std::ops::Range;

/// A long line is shown only this many bytes to either side of the mark.
const CONTEXT: usize = 200;

/// The most calls that are listed.
const LISTED_CALLS: usize = 12;

/// A place in a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: Range<usize>,
    bytes: Range<usize>,
}

impl Place {
    fn of(span: &Span) -> Place {
        let text = span.source.text.as_str();
        let start = text.floor_char_boundary(span.range.start);
        let line_start = text[..start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line_end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        let end = text.floor_char_boundary(span.range.end.clamp(start, line_end).min(start + CONTEXT));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));
        let before = &text[..line_start];
        Place {
            file: span.source.name.clone().unwrap_or_else(|| "(code string)".into()),
            line: 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count(),
            column: 1 + text[line_start..start].chars().count(),
            excerpt: text[from..to].into(),
            marked: start - from..end - from,
            bytes: span.range.clone(),
        }
    }

    /// The name of the program.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The bytes of the program, counted from after any byte-order mark.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// A fault.
    Error,
    /// Something that is allowed, but probably not meant.
    Warning,
    /// Something that the checker thinks worth knowing.
    Note,
}

/// What there is to say about an error, a warning or a note.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    hint: Option<String>,
    place: Option<Place>,
    /// A line for each call that led to the place, innermost first.
    calls: Vec<String>,
    callers: Vec<Place>,
}

impl Diagnostic {
    pub(crate) fn from_warning(Warning { message, hint, span }: Warning) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            message,
            hint,
            place: span.as_ref().map(Place::of),
            calls: Vec::new(),
            callers: Vec::new(),
        }
    }

    pub(crate) fn from_fault(fault: &Fault, severity: Severity) -> Diagnostic {
        let hint = hint_for_pasted(fault).map(String::from).or_else(|| fault.hint.clone());
        let mut places = fault.trace.iter().map(|call| Place::of(&call.span));
        let (place, callers, calls) = (places.next(), places.collect(), describe_calls(&fault.trace));
        Diagnostic { severity, message: fault.to_string(), hint, place, calls, callers }
            .with_details(fault.context.clone())
    }

    /// Adds lines to the end of what is shown.
    pub(crate) fn with_details(mut self, lines: impl IntoIterator<Item = String>) -> Diagnostic {
        self.calls.extend(lines);
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What happened, in a sentence. The wording may improve from one release to the next.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it happened, if that is in a program.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// Advice, if there is any.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The places of the calls that led there, innermost first. The middle of a deep recursion is left out.
    pub fn callers(&self) -> &[Place] {
        &self.callers
    }

    /// All of it, for a person: the marked line, advice and the calls. `colour` adds a terminal's escapes.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        if let Some(place) = &self.place {
            // The renderer counts columns in the excerpt, which may lack the start of a long line.
            let is_whole = place.excerpt[..place.marked.start].chars().count() + 1 == place.column;
            let snippet = Snippet::source(place.excerpt.as_str()).line_start(place.line);
            let snippet = snippet.annotation(AnnotationKind::Primary.span(place.marked.clone()));
            group = if is_whole {
                group.element(snippet.path(place.file.as_str()))
            } else {
                let origin = annotate_snippets::Origin::path(place.file.as_str());
                group.element(origin.line(place.line).char_column(place.column)).element(snippet)
            };
        }
        let hint = self.hint.iter().map(|hint| Level::HELP.message(hint.as_str()));
        let calls = self.calls.iter().map(|call| Level::NOTE.no_name().message(call.as_str()));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group.elements(hint.chain(calls))])
    }
}

fn hint_for_pasted(fault: &Fault) -> Option<&'static str> {
    let (Cause::Message(message), Span { source, range }) = (&fault.cause, &fault.trace.first()?.span) else {
        return None;
    };
    if message.contains("string is") && message.contains("closed") {
        return source_file::hint_for_pasted(source.text.get(range.start..)?.lines().next()?);
    }
    // In a string such characters are meant, and the one alone is a word of a language.
    source
        .text
        .get(range.clone())
        .filter(|code| !code.contains(['"', '\'', '`']) && *code != "’")
        .and_then(source_file::hint_for_pasted)
}

/// One line for each caller. A run of the same call, as in recursion, is one line.
fn describe_calls(trace: &[Call]) -> Vec<String> {
    let is_same = |a: &Call, b: &Call| a.span.range == b.span.range && a.span.source.text == b.span.source.text;
    let runs: Vec<&[Call]> = trace.get(1..).unwrap_or_default().chunk_by(is_same).collect();
    let describe = |run: &&[Call]| {
        let Call { span, inside, .. } = &run[0];
        let mut line = format!("called by `{}` at {}", shortened(span.text()), Place::of(span));
        let _ = inside.as_ref().map(|name| write!(line, ", in `{}`", shortened(name)));
        if run.len() > 1 {
            line.push_str(" (again and again)");
        }
        line
    };
    if runs.len() <= LISTED_CALLS {
        return runs.iter().map(describe).collect();
    }
    let (inner, outer) = (&runs[..LISTED_CALLS * 2 / 3], &runs[runs.len() - LISTED_CALLS / 3..]);
    inner.iter().map(describe).chain(["… and more calls …".into()]).chain(outer.iter().map(describe)).collect()
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault of the program or of its data.
    Program,
    /// The program wanted something that the sandbox forbids.
    Sandbox,
    /// The time limit was reached.
    TimeLimit,
    /// The step limit was reached.
    StepLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// A [`Canceller`](crate::Canceller) stopped the run.
    Cancelled,
    /// The program ended itself with this status, which only [system access](crate::Options::system_access) allows, or with 0 because nobody reads its output any more.
    Exit(i32),
}

/// Why an engine could not do what was asked.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
}

impl Error {
    pub(crate) fn from_fault(fault: &Fault) -> Error {
        let kind = match fault.cause {
            Cause::Limit(Limit::Time) => ErrorKind::TimeLimit,
            Cause::Limit(Limit::Steps) => ErrorKind::StepLimit,
            Cause::Limit(Limit::Memory) => ErrorKind::MemoryLimit,
            Cause::Limit(Limit::Cancelled) => ErrorKind::Cancelled,
            Cause::Refused(_) => ErrorKind::Sandbox,
            Cause::Exit(status) => ErrorKind::Exit(status),
            _ => ErrorKind::Program,
        };
        Error { kind, diagnostic: Box::new(Diagnostic::from_fault(fault, Severity::Error)) }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message, the place and the rest.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.place.iter().try_for_each(|place| write!(formatter, "{place}: "))?;
        formatter.write_str(&self.diagnostic.message)
    }
}

impl std::error::Error for Error {}
