//! The templates of `RE-REPLACE`.

use super::groups::Groups;
use super::scanner::Scanner;
use catena_toolbox::regex::Found;
use catena_values::{Result, Text};

/// A template, as the text before each escape and what that escape stands for, and then the rest.
pub(super) struct Replacement<'a> {
    parts: Vec<(&'a str, Escape)>,
    tail: &'a str,
}

enum Escape {
    Character(char),
    Group(usize),
}

impl<'a> Replacement<'a> {
    pub fn parse(template: &'a str, groups: &Groups) -> Result<Replacement<'a>> {
        let (mut scanner, mut parts) = (Scanner::new("template", template), Vec::new());
        while scanner.rest.contains('\\') {
            parts.push((scanner.until('\\')?, escape(&mut scanner, groups)?));
        }
        Ok(Replacement { parts, tail: scanner.rest })
    }

    pub fn write(&self, found: &Found, out: &mut Text) -> Result<()> {
        for (before, escape) in &self.parts {
            out.push_str(before)?;
            match escape {
                Escape::Character(character) => out.push_str(character.encode_utf8(&mut [0; 4]))?,
                Escape::Group(number) => out.push_str(found.group(*number).unwrap_or_default())?,
            }
        }
        out.push_str(self.tail)
    }
}

fn escape(scanner: &mut Scanner, groups: &Groups) -> Result<Escape> {
    if scanner.eat("g<") {
        let name = scanner.until('>')?;
        return name.parse().map_or_else(|_| groups.named(name), |number| groups.numbered(number)).map(Escape::Group);
    }
    if let Some(number) = scanner.group_number() {
        return groups.numbered(number).map(Escape::Group);
    }
    if let Some(character) = scanner.octal_or_control()? {
        return Ok(Escape::Character(character));
    }
    // Before punctuation the backslash stays, so what follows it is left to be read as text.
    match { *scanner }.escaped()? {
        letter if letter.is_ascii_alphabetic() => return Err(scanner.unknown_escape(letter)),
        _ => scanner.eat("\\"),
    };
    Ok(Escape::Character('\\'))
}
