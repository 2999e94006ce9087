//! Compiled patterns, and the cache that keeps them.

use super::groups::Groups;
use super::translator::{Flags, Shape, translate};
use catena_engine::code::TextCache;
use catena_toolbox::regex::Regex;
use catena_values::{Result, Text};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// A valid pattern, which is compiled for each shape of text that it meets.
pub(super) struct Pattern {
    source: Text,
    flags: Flags,
    pub groups: Groups,
    pub has_given_groups: Cell<bool>,
    compiled: [OnceCell<Box<Regex>>; Shape::COUNT],
}

impl Pattern {
    pub fn regex_for(&self, text: &Text) -> Result<&Regex> {
        let shape = Shape::of(text);
        let compiled = &self.compiled[shape.index()];
        if let Some(regex) = compiled.get() {
            return Ok(regex);
        }
        let regex = Regex::new(&translate(&self.source, self.flags, shape)?.0)?;
        Ok(compiled.get_or_init(|| regex.into()))
    }
}

/// A machine's patterns by their text. The words differ in the flags that they start with.
#[derive(Default)]
pub(super) struct Patterns {
    matching: TextCache<Rc<Pattern>>,
    replacing: TextCache<Rc<Pattern>>,
}

impl Patterns {
    pub fn for_matching(&mut self, source: Text) -> Result<Rc<Pattern>> {
        cached(&mut self.matching, source, Flags { multiline: true, dot_matches_all: true, ..Flags::default() })
    }

    pub fn for_replacing(&mut self, source: Text) -> Result<Rc<Pattern>> {
        cached(&mut self.replacing, source, Flags::default())
    }
}

fn cached(cache: &mut TextCache<Rc<Pattern>>, source: Text, flags: Flags) -> Result<Rc<Pattern>> {
    if let Some(pattern) = cache.get(&source) {
        return Ok(pattern);
    }
    let (_, groups) = translate(&source, flags, Shape::default())?;
    let pattern = Rc::new(Pattern {
        source: source.clone(),
        flags,
        groups,
        has_given_groups: Cell::new(false),
        compiled: Default::default(),
    });
    cache.insert(source, pattern.clone());
    Ok(pattern)
}
