//! From the text of a template to its tree.

use super::{filters, predicates};
use catena_toolbox::strings;
use catena_values::limits::Pace;
use catena_values::{Fault, Result, Text, memory};
use minijinja::machinery::ast::Stmt;
use minijinja::machinery::{self, Token};

/// The most operators in one tag, and the most open `elif`s. The parser bounds the nesting of brackets and blocks,
/// but not these chains, each link of which is a level of the tree.
const MAX_CHAIN: usize = 500;

/// Roughly what a token takes in the tree.
const TOKEN_BYTES: usize = 128;

/// Jinja2 reads every kind of line end as a line feed.
pub(super) fn with_line_feeds(template: Text) -> Result<Text> {
    if template.contains('\r') {
        strings::replace(&strings::replace(&template, "\r\n", "\n")?, "\r", "\n")
    } else {
        Ok(template)
    }
}

pub(super) fn parse(source: &str) -> Result<Stmt<'_>> {
    check_tokens(source)?;
    machinery::parse(source, "template", Default::default()).map_err(syntax_fault)
}

/// Says where in the template a fault arose.
pub(super) fn on_line(line: impl Into<usize>, fault: Fault) -> Fault {
    prefixed(format_args!("line {} of the template", line.into()), fault)
}

pub(super) fn prefixed(place: std::fmt::Arguments, fault: Fault) -> Fault {
    if fault.as_limit().is_some() {
        return fault;
    }
    let mut placed = Fault::new(format!("{place}: {fault}"));
    placed.hint = fault.hint.clone();
    placed
}

fn syntax_fault(error: minijinja::Error) -> Fault {
    on_line(error.line().unwrap_or(1), Fault::new(error.detail().unwrap_or("syntax error")))
}

/// Refuses a tree that would be too deep or too large, and unknown filters and tests even where they are not reached.
fn check_tokens(source: &str) -> Result<()> {
    let (mut previous, mut operators, mut pace) = (Token::BlockEnd, 0, Pace::default());
    let mut open_branches = Vec::<usize>::new();
    // The parser reports a token that cannot be read.
    for (count, (token, span)) in
        machinery::tokenize(source, false, Default::default()).map_while(Result::ok).enumerate()
    {
        pace.tick()?;
        memory::ensure(count * TOKEN_BYTES)?;
        let place = |fault| on_line(span.start_line, fault);
        match (&previous, &token) {
            (Token::BlockStart, Token::Ident("if")) => open_branches.push(open_branches.last().copied().unwrap_or(0)),
            (Token::BlockStart, Token::Ident("elif")) if let Some(branches) = open_branches.last_mut() => {
                *branches += 1
            }
            (Token::BlockStart, Token::Ident("endif")) => _ = open_branches.pop(),
            (Token::Pipe, Token::Ident(name)) => _ = filters::named(name).map_err(place)?,
            (Token::Ident("is"), Token::Ident(name)) if *name != "not" => _ = predicates::named(name).map_err(place)?,
            (_, Token::BlockStart | Token::VariableStart) => operators = 0,
            // A long array of pairs is wide and not deep, and the parser bounds how arrays nest.
            (Token::Comma | Token::Colon, Token::BracketOpen) => {}
            _ => operators += usize::from(may_add_a_level(&token)),
        }
        if operators > MAX_CHAIN || open_branches.last() > Some(&MAX_CHAIN) {
            return Err(place(Fault::new(format!("more than {MAX_CHAIN} operators or branches in a row"))));
        }
        previous = token;
    }
    Ok(())
}

fn may_add_a_level(token: &Token) -> bool {
    use Token::{BracketOpen, Div, Dot, FloorDiv, Ident, Minus, Mod, Mul, ParenOpen, Pipe, Plus, Pow, Tilde};
    matches!(token, Plus | Minus | Mul | Div | FloorDiv | Pow | Mod | Tilde | Dot | Pipe | BracketOpen | ParenOpen)
        || matches!(token, Ident("not" | "and" | "or" | "if" | "is"))
}
