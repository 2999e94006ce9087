//! Finds faults in the lines that main can reach.

use crate::lexer::{Lexer, Token};
use crate::lexer::{SYNTAX, all_tokens};
use crate::operators::{VOCABULARY, higher_order};
use crate::{code_page, program};
use catena_engine::tooling::{Effect, Finding, Simulation};
use catena_values::fault::counted;
use catena_values::{Fault, Source, Span};
use std::ops::Range;
use std::rc::Rc;

pub(crate) fn check(source: &Rc<Source>, given: usize) -> Vec<Finding> {
    let lines = program::split_lines(source);
    let main = program::main_line(&lines);
    let (mut findings, mut waiting, mut is_seen) =
        (vec![length(source)], Vec::from_iter(main), vec![false; lines.len()]);
    while let Some(number) = waiting.pop() {
        if !std::mem::replace(&mut is_seen[number], true) {
            waiting.extend(check_line(&lines[number], lines.len(), &mut findings));
        }
    }
    findings.extend(main.and_then(|main| underflow(&lines[main], given)));
    findings
}

fn length(source: &Rc<Source>) -> Finding {
    let text = source.text.trim_end_matches(['\n', '\r']).replace("\r\n", "\n");
    let length = counted(text.chars().count(), "byte");
    let message = match text.chars().find(|character| code_page::code(*character).is_err()) {
        None => format!("the program is {length} in the code page"),
        Some(stranger) => format!("the program would be {length} in the code page, which lacks {stranger:?}"),
    };
    Finding { fault: Fault::new(message), is_error: false }
}

/// Gives the lines that it calls.
fn check_line(line: &Span, lines: usize, findings: &mut Vec<Finding>) -> Vec<usize> {
    let (mut called, mut last_number) = (Vec::new(), None);
    let at = |range: &Range<usize>| Span::new(&line.source, range.clone());
    let tokens = all_tokens(line);
    for (token, range) in tokens.iter().filter(|(token, _)| !matches!(token, Token::Glyph(" " | "\t"))) {
        let is_higher_order = |glyph| higher_order::TOPIC.words.iter().any(|word| word.name == glyph);
        let target = match *token {
            Token::Call(_, number) => Some(number),
            Token::Glyph(glyph) if is_higher_order(glyph) => last_number,
            Token::Glyph(glyph) if VOCABULARY.get(glyph).is_none() && !SYNTAX.contains(glyph) => {
                findings
                    .push(Finding::note(Fault::new(format!("{glyph:?} is no operator, and does nothing")), at(range)));
                None
            }
            Token::Malformed(flaw) => {
                findings.push(Finding::error(Fault::new(flaw), at(range)));
                None
            }
            _ => None,
        };
        match target.map(|number| (number, number.parse().ok().filter(|number| *number < lines))) {
            Some((_, Some(number))) => called.push(number),
            Some((number, None)) => findings
                .push(Finding::error(Fault::new(format!("there is no line {number}; the first is line 0")), at(range))),
            None => {}
        }
        last_number =
            if let Token::Number(digits) = *token { Some(digits).filter(|digits| *digits != "_") } else { None };
    }
    let blocks =
        tokens.iter().filter_map(|(token, _)| if let Token::Block(inner) = token { Some(inner.clone()) } else { None });
    for body in blocks.chain([line.range.clone()]) {
        let mut waiting = 0_usize;
        for (token, range) in Lexer::new(&line.source.text, body) {
            let needed = match token {
                Token::Glyph("⁇") => 2,
                Token::Glyph(glyph) => usize::from("?FGRWY".contains(glyph)),
                _ => 0,
            };
            findings.extend(
                (needed > waiting)
                    .then(|| Finding::error(Fault::new("this operator lacks a block before it"), at(&range))),
            );
            waiting = waiting.saturating_sub(needed) + usize::from(matches!(token, Token::Block(_)));
        }
    }
    called
}

/// Arguments fill the stack, so unless the caller has said how many there are, too few values are only a note.
fn underflow(main: &Span, given: usize) -> Option<Finding> {
    let mut simulation = Simulation::<()>::default();
    for (token, range) in Lexer::new(&main.source.text, main.range.clone()) {
        match token {
            Token::Number(_) | Token::String(_) => simulation.stack.push(()),
            Token::Glyph(glyph) if let Some(word) = VOCABULARY.get(glyph) => {
                let effect = Effect::of(word.effect);
                // On an empty list or with a line's help, an operator may leave other than it declares.
                let is_sure = !effect.takes.iter().any(|name| matches!(*name, "line" | "list"));
                simulation.apply(
                    &Effect { gives: effect.gives.filter(|_| is_sure), ..effect },
                    &Span::new(&main.source, range),
                );
            }
            Token::Glyph(glyph) if !SYNTAX.contains(glyph) => {}
            Token::Block(_) => {}
            _ => simulation.lose(),
        }
    }
    let mut finding = simulation.underflow(given)?;
    if given == 0 {
        let wanted = counted(simulation.effect().takes.len(), "argument");
        (finding.is_error, finding.fault.hint) = (false, Some(format!("the program needs at least {wanted}")));
    }
    Some(finding)
}
