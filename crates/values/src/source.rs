//! Program text, and places in it.

use crate::{Result, Text, memory};
use std::ops::Range;
use std::rc::Rc;

/// Text that was compiled.
#[derive(Debug)]
pub struct Source {
    /// The name of its file, or `None` for code that arrived as a value.
    pub name: Option<String>,
    /// All of it.
    pub text: Text,
    /// What has been charged to the machine for all that is compiled from it.
    footprint: usize,
}

impl Drop for Source {
    fn drop(&mut self) {
        memory::credit(self.footprint);
    }
}

impl Source {
    /// About what a token takes once it is compiled.
    pub const BYTES_FOR_TOKEN: usize = 100;

    /// The text of a file, or of something that stands for one, less any byte-order mark.
    pub fn file(name: impl Into<String>, text: &str) -> Rc<Source> {
        Rc::new(Source {
            name: Some(name.into()),
            text: text.strip_prefix('\u{feff}').unwrap_or(text).into(),
            footprint: 0,
        })
    }

    /// The text after a first line that starts with `#!`, as a range of bytes.
    pub fn after_shebang(&self) -> Range<usize> {
        let is_script = self.name.is_some() && self.text.starts_with("#!");
        (if is_script { self.text.find(['\n', '\r']).unwrap_or(self.text.len()) } else { 0 })..self.text.len()
    }

    /// A short text that is in no file.
    pub fn fragment(text: Text) -> Rc<Source> {
        Rc::new(Source { name: None, text, footprint: 0 })
    }

    /// Code that arrived as a value. Whatever is compiled from a source holds on to it, so it bears the cost of that.
    pub fn of_value(text: Text) -> Result<Rc<Source>> {
        // In some languages each letter is a token.
        let (mut tokens, mut last) = (text.len() / 8, ' ');
        for next in text.chars() {
            let goes_on = |kind: fn(&char) -> bool| kind(&last) && kind(&next);
            tokens +=
                usize::from(!(next == ' ' || goes_on(char::is_ascii_alphabetic) || goes_on(char::is_ascii_digit)));
            last = next;
        }
        let footprint = tokens * Source::BYTES_FOR_TOKEN;
        memory::ensure(footprint)?;
        memory::charge(footprint);
        Ok(Rc::new(Source { name: None, text, footprint }))
    }
}

/// Some bytes of a source.
#[derive(Clone, Debug)]
pub struct Span {
    /// The text that they are in.
    pub source: Rc<Source>,
    /// Where they are.
    pub range: Range<usize>,
}

impl Span {
    /// These bytes of that source.
    pub fn new(source: &Rc<Source>, range: Range<usize>) -> Span {
        Span { source: source.clone(), range }
    }

    /// The text that it covers.
    pub fn text(&self) -> &str {
        self.source.text.get(self.range.clone()).unwrap_or_default()
    }

    /// If this is in a fragment that is written between quotes in `file`, the same place in the file.
    /// Of several such literals it takes the last that starts before `before`, or else the first.
    pub fn within(&self, file: &Rc<Source>, before: usize) -> Option<Span> {
        let (haystack, fragment) = (file.text.as_bytes(), self.source.text.as_str());
        let is_quoted = |start: &usize| {
            let opener = haystack[..*start].last();
            opener.is_some_and(|quote| b"\"'`^\x10".contains(quote)) && haystack.get(start + fragment.len()) == opener
        };
        let starts = || file.text.match_indices(fragment).map(|(start, _)| start).filter(is_quoted);
        let start = starts().take_while(|start| *start < before).last().or_else(|| starts().next())?;
        Some(Span::new(file, start + self.range.start..start + self.range.end))
    }
}
