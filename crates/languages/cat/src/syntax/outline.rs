//! The tokens of a text, for the tools.

use super::scanner::{Scanner, Token};
use catena_engine::tooling::{Outline, Role};
use catena_values::Source;
use std::rc::Rc;

/// Where the scanner is in the head of a definition.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    Outside,
    Name,
    Parameters,
    Type,
}

pub(crate) fn outline(source: &Rc<Source>) -> Outline {
    let (mut scanner, mut outline, mut open, mut head) =
        (Scanner::new(source, false), Outline::default(), 0_usize, Head::Outside);
    while let Ok(start) = scanner.skip_blanks().inspect_err(|_| outline.is_unfinished = true) {
        if scanner.take_keyword("define") {
            outline.add(Role::Keyword, start..scanner.position);
            head = Head::Name;
            continue;
        } else if head == Head::Type && !scanner.rest().starts_with('{') && !scanner.rest().is_empty() {
            // A type has tokens of its own.
            scanner.position += scanner.rest().find(['{', '/', '\n']).unwrap_or(scanner.rest().len()).max(1);
            outline.add(Role::Keyword, start..scanner.position);
            continue;
        }
        let token = scanner.next();
        let range = start..scanner.position;
        match token.map(|(token, _)| token) {
            Ok(Token::End) => break,
            Ok(Token::Literal(value)) => outline.add(
                if source.text[start..].starts_with(['"', '\'']) || value.as_text().is_some() {
                    Role::Text
                } else {
                    Role::Constant
                },
                range,
            ),
            Ok(Token::Metadata(_)) => outline.add(Role::Comment, range),
            Ok(Token::Binder(name)) => outline.add_name(Role::Variable, range, name),
            Ok(Token::Name(name)) if head == Head::Name => {
                outline.add_name(Role::Definition, range, name);
                head = Head::Parameters;
            }
            Ok(Token::Name(name @ ("(" | ")" | "()" | ":"))) if head == Head::Parameters => {
                outline.add(Role::Keyword, range);
                head = if name == ":" { Head::Type } else { head };
            }
            Ok(Token::Name(name)) => {
                outline.add_name(if head == Head::Parameters { Role::Variable } else { Role::Word }, range, name)
            }
            Ok(Token::Bracket(bracket)) => {
                open = if matches!(bracket, '[' | '{') { open + 1 } else { open.saturating_sub(1) };
                head = Head::Outside;
                outline.add(Role::Keyword, range);
            }
            Err(fault) if fault.to_string().contains("never closed") => {
                outline.add(Role::Text, start..source.text.len());
                outline.is_unfinished = true;
                break;
            }
            Err(_) => outline.add(Role::Text, range),
        }
    }
    outline.is_unfinished |= open > 0 || head != Head::Outside;
    outline.with_comments(&source.text, char::is_whitespace)
}
