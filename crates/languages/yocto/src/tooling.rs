//! yöctọ's side of the tools.

use crate::lexer::{SYNTAX, Token, all_tokens};
use crate::operators::{VOCABULARY, syntax};
use crate::{Yocto, checker, display, program, values};
use catena_engine::tooling::{Finding, Outline, Role, Tooling};
use catena_engine::{Machine, Word};
use catena_values::{Equality, Result, Source, Value};
use std::rc::Rc;

#[rustfmt::skip]
const GLYPHS: &[(&str, char)] = &[
    ("drop", '🡔'), ("dup", '🡕'), ("depth", '🡖'), ("clear", '🡗'), ("swap", '↕'), ("increment", '↑'), ("decrement", '↓'),
    ("not", '¬'), ("xor", '⊻'), ("unequal", '≠'), ("atmost", '≤'), ("atleast", '≥'), ("divide", '÷'), ("half", '½'),
    ("range", '…'), ("range1", '┅'), ("sum", 'Σ'), ("product", 'Π'), ("all", '∧'), ("any", '∨'), ("prime", 'ṗ'),
    ("head", 'ḣ'), ("tail", 'ṫ'), ("last", 'ḥ'), ("init", 'ṭ'), ("reverse", 'ḷ'), ("prepend", 'ȧ'), ("append", 'ạ'),
    ("spread", 'ė'), ("wrap", 'ẹ'), ("take", 'Ḷ'), ("map", 'Ṁ'), ("filter", 'Ḟ'), ("blank", 'Ċ'), ("reduce", 'Ṙ'),
    ("scan", 'Ṡ'), ("zip", 'Ż'), ("without", 'ŀ'), ("index", 'î'), ("letters", 'Ạ'), ("capitals", 'Ȧ'), ("digits", 'Ḍ'),
    ("empty", 'Ø'), ("newline", '¶'), ("eval", 'ə'), ("ifelse", '⁇'), ("char", '’'), ("block", '¨'), ("call0", 'δ'),
    ("call1", 'λ'), ("call2", 'ν'), ("call3", 'μ'), ("setw", 'ẇ'), ("setx", 'ẋ'), ("sety", 'ẏ'), ("setz", 'ż'),
    ("nextw", 'ẉ'), ("nextx", 'ỵ'), ("nexty", 'ẓ'), ("item", 'ï'), ("1", '¹'), ("2", '²'), ("3", '³'),
    ("4", '⁴'), ("5", '⁵'), ("6", '⁶'), ("7", '⁷'), ("8", '⁸'), ("9", '⁹'), ("0", '⁰'),
];

impl Tooling for Yocto {
    fn outline(&self, _: &mut Machine, source: &Rc<Source>) -> Outline {
        let mut outline = Outline::default();
        let stem = program::stem(source);
        let lines = program::split_lines(source);
        let main = program::main_line(&lines);
        for (number, line) in lines.iter().enumerate().filter(|(_, line)| program::has_code(line)) {
            let name = if Some(number) == main { stem.to_string() } else { format!("line {number}") };
            outline.add_name(Role::Definition, line.range.start..line.range.start, &name);
            for (token, range) in all_tokens(line) {
                match token {
                    Token::Number(_) => outline.add(Role::Constant, range),
                    Token::String(_) => outline.add(Role::Text, range),
                    Token::Block(inner) => [range.start..inner.start, inner.end..range.end]
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .for_each(|part| outline.add(Role::Keyword, part)),
                    Token::Call(_, called) => outline.add_name(Role::Word, range, &format!("line {called}")),
                    Token::Glyph(glyph) if SYNTAX.contains(glyph) => outline.add_name(Role::Keyword, range, glyph),
                    Token::Glyph(glyph) if glyph.trim().is_empty() => {}
                    Token::Glyph(glyph) => outline.add_name(Role::Word, range, glyph),
                    Token::Malformed(_) => outline.add(Role::Text, range),
                }
            }
        }
        outline.tokens.sort_by_key(|token| token.range.start);
        outline.with_comments(&source.text, char::is_whitespace)
    }

    fn check(&self, machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
        checker::check(source, given + machine.settings.arguments.len())
    }

    fn built_in(&self, spelling: &str, _: bool) -> Option<&'static Word> {
        VOCABULARY.get(spelling).or_else(|| syntax::TOPIC.words.iter().find(|word| word.name == spelling))
    }

    fn changed_by_compat(&self) -> &'static str {
        "ḣ ṫ ḥ ṭ l ė ḷ o ! p ∧ ∨ / E * B ŀ V i î"
    }

    fn show(&self, value: &Value) -> Result<String> {
        display::shown(value)
    }

    fn equality(&self) -> Equality {
        values::SAME
    }

    fn defines_by_running(&self) -> bool {
        false
    }

    /// The test is a new main line, so that it can call the file's lines by their numbers.
    fn test_program(&self, file: &Source, side: &str) -> String {
        format!("{}\n🡗{side}", file.text)
    }

    fn glyphs(&self) -> &'static [(&'static str, char)] {
        GLYPHS
    }
}
