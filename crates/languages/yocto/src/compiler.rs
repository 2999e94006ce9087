//! Lowers a line to plain code. Blocks are matched with their control operators here, and become jumps.

use crate::lexer::{Lexer, MAX_NESTING, Token};
use crate::operators::{VOCABULARY, higher_order, iterators};
use crate::program::{self, ProgramId};
use crate::values::{Items, SAME, TRUTH};
use crate::{Yocto, number};
use catena_engine::Context;
use catena_engine::code::{Access, End};
use catena_engine::{Assembler, Body, Code, Machine, Op, Operand, Slot, Word, native, step};
use catena_values::{Fault, List, Result, Span, Text, Value};
use std::ops::Range;
use std::rc::Rc;

const PARAMETERS: &str = "¹²³⁴⁵⁶⁷⁸⁹⁰";

/// How a body is entered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    /// With so many values on the stack, the first ten of which are its parameters.
    Call(usize),
    /// Likewise, and above them the iterators' positions, which several calls share.
    Repeated(usize),
    /// With a list of the parameters, and the positions.
    Evaluated,
}

enum Parameters {
    /// `None` for one that the body never mentions.
    Slots(Vec<Option<Slot>>),
    List(Slot),
}

struct Compiler<'a> {
    machine: &'a mut Machine,
    program: ProgramId,
    body: &'a Span,
    parameters: Parameters,
    positions: Option<Slot>,
    nesting: usize,
}

/// `list index → item`
static ITEM: Word = Word::step(
    native!(|items: List, index: i64| items.item(index as usize)).accesses(&[Access::Item(End::Front).case()]),
);
static DUP: Word = Word::step(Body::shuffle("a", "aa"));

/// The number of the last parameter that a line mentions outside its strings.
pub(crate) fn parameters_mentioned(line: &Span) -> usize {
    let number = |(token, _)| {
        if let Token::Glyph(glyph) = token {
            PARAMETERS.chars().position(|known| glyph.starts_with(known))
        } else {
            None
        }
    };
    crate::lexer::all_tokens(line).into_iter().filter_map(number).max().map_or(0, |index| index + 1)
}

pub(crate) fn compile(
    machine: &mut Machine,
    program: ProgramId,
    body: &Span,
    entry: Entry,
    name: Option<Text>,
) -> Rc<Code> {
    let mut code = Assembler::new(&Yocto);
    let (evaluates, text) = (body.text().contains('ə'), body.text());
    let positions = match entry {
        Entry::Call(_) if !evaluates && !text.contains(['ẉ', 'ỵ', 'ẓ']) => None,
        Entry::Call(_) => {
            code.word(&iterators::NEW_POSITIONS);
            Some(code.hold())
        }
        Entry::Repeated(_) | Entry::Evaluated => Some(code.hold()),
    };
    let parameters = match entry {
        Entry::Evaluated => Parameters::List(code.hold()),
        Entry::Call(count) | Entry::Repeated(count) => {
            let copy = |(index, glyph): (usize, char)| {
                (evaluates || text.contains(glyph)).then(|| {
                    code.op(Op::Pick((count - 1 - index) as u32));
                    code.hold()
                })
            };
            Parameters::Slots(PARAMETERS.chars().take(count).enumerate().map(copy).collect())
        }
    };
    Compiler { machine, program, body, parameters, positions, nesting: 0 }.body(&mut code, body.range.clone());
    code.release_all();
    code.finish(name)
}

impl Compiler<'_> {
    fn body(&mut self, code: &mut Assembler, range: Range<usize>) {
        if self.nesting == MAX_NESTING {
            return code.fail(&format!("blocks are nested more than {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        let (source, mut blocks) = (&self.body.source, Vec::new());
        for (token, range) in Lexer::new(&source.text, range) {
            let span = Span::new(source, range);
            code.at(span.clone());
            match token {
                Token::Number("_") => code.push(0_i64),
                Token::Number(digits) => match catena_values::number::parse_integer(&digits.replace('_', "-")) {
                    Some(number) => code.push(number),
                    None => code.fail("this number is too large"),
                },
                Token::String(text) => code.push(text),
                Token::Block(text) => blocks.push(text),
                Token::Call(parameters, line) => self.call(code, parameters, line),
                Token::Glyph(glyph @ ("?" | "⁇" | "F" | "G" | "R" | "W" | "Y")) => {
                    match blocks.len().checked_sub(if glyph == "⁇" { 2 } else { 1 }) {
                        Some(first) => self.control(code, &span, &blocks.split_off(first)),
                        None => code.fail("this operator lacks a block before it"),
                    }
                }
                Token::Glyph(glyph) => self.glyph(code, glyph),
                Token::Malformed(flaw) => code.fail(flaw),
            }
        }
        self.nesting -= 1;
    }

    fn call(&mut self, code: &mut Assembler, parameters: usize, line: &str) {
        let name =
            line.parse().ok().and_then(|line| program::name(self.machine, self.program, line, Entry::Call(parameters)));
        let Some(name) = name else { return code.fail(&format!("there is no line {line}; the first is line 0")) };
        code.need(parameters as u32);
        code.op(Op::Name(name));
    }

    fn glyph(&mut self, code: &mut Assembler, glyph: &str) {
        let among = |glyphs: &str| glyphs.chars().position(|known| glyph.starts_with(known));
        let variable = |index: usize| ['w', 'x', 'y', 'z', 'ï'][index];
        if let Some(index) = among("wxyzï") {
            code.op(Op::Name(program::variable(self.machine, variable(index))));
        } else if let Some(index) = among("ẇẋẏż") {
            self.store(code, variable(index));
        } else if let (Some(index), Some(positions)) = (among("ẉỵẓ"), self.positions) {
            code.op(Op::Name(program::variable(self.machine, variable(index))));
            code.local(positions);
            code.push(index);
            code.word(&iterators::ADVANCE);
        } else if let Some(index) = among(PARAMETERS) {
            self.parameter(code, index);
        } else if glyph == "ə" {
            self.evaluate(code);
        } else if let Some(word) = VOCABULARY.get(glyph) {
            if higher_order::TOPIC.words.iter().any(|own| own.name == glyph) {
                code.push(self.program);
            }
            code.word(word);
        }
    }

    fn store(&mut self, code: &mut Assembler, letter: char) {
        program::variable(self.machine, letter).variable.into_iter().for_each(|variable| code.op(Op::Store(variable)));
    }

    fn parameter(&self, code: &mut Assembler, index: usize) {
        match &self.parameters {
            Parameters::Slots(slots) if let Some(Some(slot)) = slots.get(index) => return code.local(*slot),
            Parameters::Slots(_) => code.push(List::new()),
            Parameters::List(list) => code.local(*list),
        }
        code.push(index);
        code.word(step!(native!(|parameters: List, index: i64| {
            let lacking = || Fault::new(format!("the running function has no parameter {}", index + 1));
            parameters.get(index as usize).cloned().ok_or_else(lacking)
        })));
    }

    fn evaluate(&mut self, code: &mut Assembler) {
        code.hold();
        match &self.parameters {
            Parameters::List(list) => code.local(*list),
            Parameters::Slots(slots) => {
                slots.iter().flatten().for_each(|slot| code.local(*slot));
                code.push(slots.len());
                code.word(step!(native!(|machine: &mut Machine, count: i64| machine.stack.pop_list(count as usize))));
            }
        }
        self.positions.into_iter().for_each(|positions| code.local(positions));
        code.unhold();
        if program::is_library(self.machine, self.program) {
            code.push(self.program);
            code.word(step!(
                native!(|value: Value, program: i64| Value::object(program::InLibrary(value, program as usize))).pure()
            ));
        }
        code.word(step!(Body::run(program::evaluated)));
    }

    fn control(&mut self, code: &mut Assembler, operator: &Span, blocks: &[Range<usize>]) {
        let block = |this: &mut Self, code: &mut Assembler, index: usize| {
            this.body(code, blocks[index].clone());
            code.at(operator.clone());
        };
        match operator.text() {
            "?" => code.when(&TRUTH, |code| block(self, code, 0)),
            "⁇" => {
                let end = code.label();
                code.when(&TRUTH, |code| {
                    block(self, code, 0);
                    code.jump(end);
                });
                block(self, code, 1);
                code.place(end);
            }
            "W" => code.repeat(|code, exit| {
                code.jump_unless(&TRUTH, exit);
                block(self, code, 0);
            }),
            "Y" => code.repeat(|code, exit| {
                code.word(&DUP);
                code.hold();
                block(self, code, 0);
                code.word(&DUP);
                code.unhold();
                code.word(step!(native!(|now: Value, noted: Value| SAME.equal(&now, &noted))));
                code.jump_if(&TRUTH, exit);
            }),
            glyph => {
                code.word(step!(native!(rounds).pure()));
                let [left, items, has_items] = [(); 3].map(|()| code.hold());
                let index = code.hold_value(0_i64);
                code.times(left, |code| {
                    if glyph != "R" {
                        if glyph == "F" {
                            code.count_up(index)
                        } else {
                            code.local(left)
                        }
                        self.visit(code, items, has_items);
                    }
                    block(self, code, 0);
                });
                code.release(left);
            }
        }
    }

    /// `index → item`, which also goes into `ï`. A loop over a number has the index as its item.
    fn visit(&mut self, code: &mut Assembler, items: Slot, has_items: Slot) {
        code.local(has_items);
        code.when(&TRUTH, |code| {
            code.local(items);
            code.word(step!(Body::shuffle("ab", "ba")));
            code.word(&ITEM);
        });
        code.word(&DUP);
        self.store(code, 'ï');
    }
}

/// Whether a loop has items, the items, and how many rounds it makes.
fn rounds(context: &mut Context, over: Value) -> Result<(bool, List, usize)> {
    if number::is_number(&over) {
        return Ok((false, List::new(), number::count(&over, context.compat())?));
    }
    let Items(items) = Items::from_value(over)?;
    Ok((true, items.clone(), items.len()))
}
