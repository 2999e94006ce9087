//! Words on regular expressions, which have the syntax and meaning of Python 3.11's.

mod characters;
mod groups;
mod pattern;
mod replacement;
mod scanner;
#[cfg(test)]
mod tests;
mod translator;

use crate::operands::{Integer, Subject};
use catena_engine::Lanewise;
use catena_engine::{Machine, native, words};
use catena_toolbox::regex::{AfterEmpty, Found};
use catena_values::{Fault, List, Object, Result, Text, Value};
use pattern::{Pattern, Patterns};
use replacement::Replacement;
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

words! {
    pub(crate) static TOPIC = "Regular expressions";

    /// Matches a pattern at the start of a string, and gives NULL if it does not fit there.
    "RE-MATCH" "string pattern -- match", "'ab12' '[0-9]+' RE-MATCH" => "NULL",
        native!(|machine: &mut Machine, text, pattern| match_start(machine.state(), text, pattern))
        .lanewise(Lanewise::Takes(2));
    /// The text of a group of a match, by number or name. Group 0 is the whole match.
    "RE-MATCH-GROUP" "match group -- string", "'ab12' '[a-z]+([0-9]+)' RE-MATCH 1 RE-MATCH-GROUP" => "'12'",
        native!(group_of_match);
    /// Every match in a string: its text, or its one group, or an array of its groups.
    "RE-MATCH-ALL" "string pattern -- array", "'a=1 b=2' '(.)=(.)' RE-MATCH-ALL" => "[['a' '1'] ['b' '2']]",
        native!(|machine: &mut Machine, text, pattern| match_all(machine.state(), text, pattern))
        .lanewise(Lanewise::Takes(2));
    /// Replaces every match by a template, in which `\1` or `\g<name>` stands for a group.
    "RE-REPLACE" "string pattern template -- string", r"'a=1 b=2' '(.)=(.)' '\2\1' RE-REPLACE" => "'1a 2b'",
        native!(|machine: &mut Machine, text, pattern, template| replace_all(machine.state(), text, pattern, template))
        .lanewise(Lanewise::Takes(3));
}

/// What `RE-MATCH` leaves.
struct Match {
    pattern: Rc<Pattern>,
    text: Text,
    /// They are looked for when they are first asked for, unless this pattern's have been before.
    groups: OnceCell<Places>,
}

type Places = Box<[Option<Range<usize>>]>;

fn places(pattern: &Pattern, text: &Text) -> Result<Option<Places>> {
    let found = pattern.regex_for(text)?.match_at(text, 0)?;
    Ok(found.map(|found| (0..=pattern.groups.count()).map(|group| found.group_range(group)).collect()))
}

impl Object for Match {
    fn kind(&self) -> &'static str {
        "match"
    }

    fn footprint(&self) -> usize {
        (self.pattern.groups.count() + 1) * size_of::<Option<Range<usize>>>()
    }
}

fn match_start(patterns: &mut Patterns, Subject(text): Subject, source: Text) -> Result<Option<Value>> {
    let pattern = patterns.for_matching(source)?;
    let groups = if pattern.has_given_groups.get() {
        places(&pattern, &text)?.map(OnceCell::from)
    } else {
        pattern.regex_for(&text)?.matches_start(&text)?.then(OnceCell::new)
    };
    Ok(groups.map(|groups| Value::object(Match { pattern, text, groups })))
}

fn group_of_match(matched: Value, group: Value) -> Result<Option<Text>> {
    let Some(Match { pattern, text, groups }) = matched.as_object() else {
        return if matched.is_null() { Ok(None) } else { Err(Fault::wanted("a match or NULL", &matched)) };
    };
    let number = match (group.as_str(), Integer::of(&group)) {
        (Some(name), _) => pattern.groups.named(name)?,
        (_, Ok(Integer(number))) => pattern.groups.numbered(number)?,
        _ => return Err(Fault::wanted("the number or name of a group", &group)),
    };
    if groups.get().is_none() {
        pattern.has_given_groups.set(true);
        let _ = groups.set(places(pattern, text)?.unwrap_or_default());
    }
    Ok(groups.get().and_then(|groups| groups.get(number)?.clone()).map(|range| text[range].into()))
}

fn match_all(patterns: &mut Patterns, Subject(text): Subject, source: Text) -> Result<List> {
    let pattern = patterns.for_matching(source)?;
    let text_of = |found: &Found, group| Value::from(found.group(group).unwrap_or_default());
    let mut matches = List::new();
    pattern.regex_for(&text)?.for_each_match(&text, AfterEmpty::Retry, |found| {
        matches.push(match pattern.groups.count() {
            only @ (0 | 1) => text_of(found, only),
            last => List::collect((1..=last).map(|group| text_of(found, group)))?.into(),
        })
    })?;
    Ok(matches)
}

fn replace_all(patterns: &mut Patterns, Subject(text): Subject, source: Text, template: Text) -> Result<Text> {
    let pattern = patterns.for_replacing(source)?;
    let replacement = Replacement::parse(&template, &pattern.groups)?;
    let (mut replaced, mut copied) = (Text::default(), 0);
    pattern.regex_for(&text)?.for_each_match(&text, AfterEmpty::Retry, |found| {
        replaced.push_str(&text[copied..found.range().start])?;
        copied = found.range().end;
        replacement.write(found, &mut replaced)
    })?;
    replaced.push_str(&text[copied..])?;
    Ok(replaced)
}
