//! Regular expressions within the limits of the running machine.
//!
//! A language translates its own flavour into the syntax of `fancy-regex`, and searches through this module.

use catena_values::limits::{self, Pace};
use catena_values::threads::unless_stopped;
use catena_values::{Fault, Result, memory};
use fancy_regex::{CompileError, Error, ParseError, RegexBuilder, RegexInput, RuntimeError};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// How deep groups may nest in a pattern that is given to [`Regex::new`].
pub const MAX_NESTING: usize = 64;

/// How often a match may go back on a choice, for each place that it starts at.
const MAX_BACKTRACKS: usize = 5_000_000;

/// The library tells a pattern's size only by refusing it, so these are tried in turn. All but the first are charged.
const COMPILED_SIZES: [usize; 5] = [1 << 18, 1 << 20, 1 << 22, 1 << 24, 1 << 26];

/// The library cannot be stopped, so under a limit on time or steps a text longer than this is searched on another thread.
const LONG_TEXT: usize = 1 << 10;

/// Likewise a pattern longer than this is always compiled there.
const LONG_PATTERN: usize = 1 << 14;

/// Fails unless there is memory to translate or compile a pattern, which is needed before it can be found too large.
pub fn ensure_room_for(pattern: &str) -> Result<()> {
    const BYTES_FOR_BYTE: usize = 256;
    memory::ensure(pattern.len().saturating_mul(BYTES_FOR_BYTE))
}

/// A compiled pattern.
pub struct Regex(Arc<Compiled>);

impl Drop for Regex {
    fn drop(&mut self) {
        memory::credit(footprint(self.0.size));
    }
}

fn footprint(size: usize) -> usize {
    if size == COMPILED_SIZES[0] { 0 } else { size }
}

struct Compiled {
    any: fancy_regex::Regex,
    size: usize,
    /// The same without its empty matches, compiled when first needed. `None` if it has no others.
    not_empty: OnceLock<Option<fancy_regex::Regex>>,
}

/// Where a match and its groups lie in the text, in bytes.
pub struct Found<'a> {
    text: &'a str,
    whole: Range<usize>,
    groups: Groups<'a>,
}

/// The place of each group from 1 on.
type Places = Box<[Option<Range<usize>>]>;

enum Groups<'a> {
    Captured(fancy_regex::Captures<'a, str>),
    Copied(Places),
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Found<'a>) -> Result<()>;

/// Where the search goes on after an empty match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AfterEmpty {
    /// At the same place, where only a longer match will do, as in Perl and Python.
    Retry,
    /// One character further, as in ECMAScript.
    Advance,
}

impl<'a> Found<'a> {
    /// The place of the whole match.
    pub fn range(&self) -> Range<usize> {
        self.whole.clone()
    }

    /// The place of a group, if it took part. Group 0 is the whole match.
    pub fn group_range(&self, group: usize) -> Option<Range<usize>> {
        match &self.groups {
            _ if group == 0 => Some(self.range()),
            Groups::Captured(groups) => Some(groups.get(group)?.range()),
            Groups::Copied(places) => places.get(group - 1)?.clone(),
        }
    }

    /// The text of a group, if it took part.
    pub fn group(&self, group: usize) -> Option<&'a str> {
        self.text.get(self.group_range(group)?)
    }
}

impl Regex {
    /// Compiles a pattern in the syntax of `fancy-regex`.
    pub fn new(pattern: &str) -> Result<Regex> {
        ensure_room_for(pattern)?;
        let compiled = if pattern.len() > LONG_PATTERN {
            let pattern = pattern.to_owned();
            unless_stopped(move || Compiled::new(&pattern))
        } else {
            Compiled::new(pattern)
        }?;
        memory::charge(footprint(compiled.size));
        Ok(Regex(Arc::new(compiled)))
    }

    /// The match that begins exactly at `start`.
    pub fn match_at<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        if !must_be_stoppable(text) {
            return self.0.match_at(text, start);
        }
        Ok(self.apart(text, move |regex, text, visit| regex.match_at(text, start)?.map_or(Ok(()), visit))?.next())
    }

    /// Whether a match begins at the start. That is quicker to tell than where its groups are.
    pub fn matches_start(&self, text: &str) -> Result<bool> {
        if must_be_stoppable(text) {
            return Ok(self.match_at(text, 0)?.is_some());
        }
        Ok(self.0.any.find_input(RegexInput::new(text).anchored(true)).map_err(fault)?.is_some())
    }

    /// The first match that begins at `start` or later.
    pub fn find_from<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        if !must_be_stoppable(text) {
            return self.0.find_from(text, start);
        }
        Ok(self.apart(text, move |regex, text, visit| regex.find_from(text, start)?.map_or(Ok(()), visit))?.next())
    }

    /// Calls `visit` with each match, from the left and without overlap. An empty match may touch the one before.
    pub fn for_each_match<'a>(
        &self,
        text: &'a str,
        after_empty: AfterEmpty,
        mut visit: impl FnMut(&Found<'a>) -> Result<()>,
    ) -> Result<()> {
        if !must_be_stoppable(text) {
            return self.0.for_each_match(text, after_empty, |found| visit(&found));
        }
        let mut all = self.apart(text, move |regex, text, visit| regex.for_each_match(text, after_empty, visit))?;
        let mut pace = Pace::default();
        all.try_for_each(|found| pace.tick().and_then(|()| visit(&found)))
    }

    /// All that a search finds in a copy of the text, on another thread.
    fn apart<'a>(
        &self,
        text: &'a str,
        search: impl for<'t> FnOnce(&Compiled, &'t str, Visit<'_, 't>) -> Result<()> + Send + 'static,
    ) -> Result<impl Iterator<Item = Found<'a>>> {
        let (regex, copy) = (self.0.clone(), text.to_owned());
        let all = unless_stopped(move || {
            let (mut all, groups) = (Vec::<(Range<usize>, Places)>::new(), regex.any.captures_len());
            search(&regex, &copy, &mut |found| {
                all.push((found.range(), (1..groups).map(|group| found.group_range(group)).collect()));
                memory::ensure(all.len() * groups * size_of::<(Range<usize>, Places)>())
            })?;
            Ok(all)
        })?;
        Ok(all.into_iter().map(move |(whole, places)| Found { text, whole, groups: Groups::Copied(places) }))
    }
}

fn must_be_stoppable(text: &str) -> bool {
    text.len() > LONG_TEXT && limits::is_bounded()
}

impl Compiled {
    fn new(pattern: &str) -> Result<Compiled> {
        for size in COMPILED_SIZES {
            memory::ensure(footprint(size))?;
            match builder(pattern, size).build() {
                Err(Error::CompileError(cause)) if is_too_large(&cause) => limits::check()?,
                built => return Ok(Compiled { any: built.map_err(fault)?, size, not_empty: OnceLock::new() }),
            }
        }
        Err(Fault::new("the pattern is too large"))
    }

    fn match_at<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        search(&self.any, text, start, true).map_err(fault)
    }

    fn find_from<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        match search(&self.any, text, start, false) {
            // One search has one allowance, which a long text can use up with a harmless pattern.
            Err(Error::RuntimeError(RuntimeError::BacktrackLimitExceeded)) => self.find_place_by_place(text, start),
            outcome => outcome.map_err(fault),
        }
    }

    fn find_place_by_place<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        for place in (start..=text.len()).filter(|place| text.is_char_boundary(*place)) {
            limits::spend(1)?;
            if let Some(found) = self.match_at(text, place)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn for_each_match<'a>(
        &self,
        text: &'a str,
        after_empty: AfterEmpty,
        mut visit: impl FnMut(Found<'a>) -> Result<()>,
    ) -> Result<()> {
        let (mut next, mut pace) = (self.find_from(text, 0)?, Pace::default());
        while let Some(found) = next {
            pace.tick()?;
            let Range { start, end } = found.range();
            visit(found)?;
            next = match text[end..].chars().next() {
                _ if start < end => self.find_from(text, end)?,
                None => None,
                Some(_)
                    if after_empty == AfterEmpty::Retry
                        && let Some(longer) = self.not_empty_at(text, end)? =>
                {
                    Some(longer)
                }
                Some(skipped) => self.find_from(text, end + skipped.len_utf8())?,
            };
        }
        Ok(())
    }

    fn not_empty_at<'a>(&self, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        let regex =
            self.not_empty.get_or_init(|| builder(self.any.as_str(), 2 * self.size).find_not_empty(true).build().ok());
        regex.as_ref().map_or(Ok(None), |regex| search(regex, text, start, true).map_err(fault))
    }
}

fn builder(pattern: &str, size: usize) -> RegexBuilder {
    let mut builder = RegexBuilder::new(pattern);
    builder.backtrack_limit(MAX_BACKTRACKS).delegate_size_limit(size);
    // The optimiser merges a lazy repeat with one around it, as in `(a+?)*`, which changes what matches.
    builder.optimize(!["*?", "+?", "??", "}?"].iter().any(|lazy| pattern.contains(lazy)));
    builder
}

fn search<'a>(
    regex: &fancy_regex::Regex,
    text: &'a str,
    start: usize,
    is_anchored: bool,
) -> Result<Option<Found<'a>>, Error> {
    let input = RegexInput::new(text).from_pos(start).anchored(is_anchored);
    if regex.captures_len() == 1 {
        return Ok(regex.find_input(input)?.map(|whole| Found {
            text,
            whole: whole.range(),
            groups: Groups::Copied(Places::default()),
        }));
    }
    let groups = regex.captures_input(input)?;
    Ok(groups.and_then(|groups| Some(Found { text, whole: groups.get(0)?.range(), groups: Groups::Captured(groups) })))
}

/// The library's own messages give places in the translated pattern, which the user never saw.
fn fault(error: Error) -> Fault {
    match error {
        Error::RuntimeError(RuntimeError::BacktrackLimitExceeded | RuntimeError::StackOverflow) => {
            Fault::new("the pattern needs too much backtracking on this text")
                .with_hint("a repeat inside a repeat, as in `(a+)+`, is the usual cause")
        }
        Error::ParseError(_, ParseError::RecursionExceeded) => Fault::new("the pattern is nested too deeply"),
        Error::ParseError(_, cause) => Fault::new(format!("bad pattern: {}", cause.to_string().to_lowercase())),
        other => Fault::new(format!("cannot use the pattern: {}", other.to_string().to_lowercase())),
    }
}

fn is_too_large(error: &CompileError) -> bool {
    match error {
        CompileError::InnerError(inner) => inner.size_limit().is_some(),
        other => matches!(other, CompileError::PatternTooComplex),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(pattern: &str, text: &str, after_empty: AfterEmpty) -> Result<Vec<(usize, usize)>> {
        let mut places = Vec::new();
        Regex::new(pattern)?.for_each_match(text, after_empty, |found| {
            places.push((found.range().start, found.range().end));
            Ok(())
        })?;
        Ok(places)
    }

    #[test]
    fn the_rules_differ_after_an_empty_match() {
        assert_eq!(places("|é", "é", AfterEmpty::Retry).unwrap(), [(0, 0), (0, 2), (2, 2)]);
        assert_eq!(places("|é", "é", AfterEmpty::Advance).unwrap(), [(0, 0), (2, 2)]);
    }

    #[test]
    fn runaway_backtracking_is_an_error() {
        let fault = places(r"(a|aa)+\1[^a]", &"a".repeat(80), AfterEmpty::Retry).unwrap_err();
        assert!(fault.to_string().contains("backtracking"));
    }

    #[test]
    fn a_long_text_is_not_runaway_backtracking() {
        let text = "ab".repeat(MAX_BACKTRACKS / 2 + 1) + "cc";
        assert_eq!(places(r"(.)\1", &text, AfterEmpty::Retry).unwrap(), [(text.len() - 2, text.len())]);
    }
}
