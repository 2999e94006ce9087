//! Lowers tokens to plain code.
//!
//! Text runs token by token, so its words are looked up late, and a definition or a mistake in it is an
//! instruction that acts when it is reached. The words of a definition are looked up at that moment.

use crate::dictionary::{self, Dictionary};
use crate::lexer::{Kind, Lexer, Token};
use crate::linking::{self, SelfContained};
use crate::operands::TRUTH;
use crate::{Forthic, code};
use catena_engine::code::Build;
use catena_engine::{Assembler, Code, Machine, Meaning, Memo, Op, Word, native, step};
use catena_values::limits::Nesting;
use catena_values::{Fault, List, Object, Result, Source, Span, Text, Value};
use std::cell::RefCell;
use std::rc::Rc;

/// A definition that the text has not reached yet.
struct Definition {
    name: Text,
    is_memo: bool,
    body: Span,
    last: RefCell<Option<Outcome>>,
}

/// What a definition came to. Text that runs again and again need not compile it again while that still holds.
struct Outcome {
    /// The words of its body and its own name, with the meanings that they had.
    meanings: Vec<(Text, Meaning)>,
    /// The dictionary's state when they were last found to have them.
    checked: (u64, usize),
}

impl Outcome {
    fn holds(&mut self, dictionary: &Dictionary) -> bool {
        let has = |(word, old): &(Text, Meaning)| dictionary.meaning(word).is_some_and(|new| new.is(old));
        let (state, old_scope) = (dictionary.state(), self.checked.1);
        let holds = state == self.checked || (state.1 == old_scope && self.meanings.iter().all(has));
        self.checked = state;
        holds
    }
}

impl Object for Definition {
    fn kind(&self) -> &'static str {
        "definition"
    }
}

static END_ARRAY: Word = Word::step(native!(end_array).builds(Build::ListToMark).pure());

/// Code that runs a file, which gets its warnings.
pub(crate) fn compile_program(machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
    require_shallow(source)?;
    for warning in crate::sharing::warnings(source) {
        machine.io.host.warn(warning);
    }
    Ok(compile_text(machine, source))
}

pub(crate) fn require_shallow(source: &Rc<Source>) -> Result<()> {
    let mut nesting = Nesting::default();
    Lexer::new(&source.text, 0..source.text.len()).take_while(|_| source.text.len() > Nesting::MAX).try_for_each(
        |Token { kind, range }| {
            let (opens, closes) = (
                matches!(kind, Kind::StartArray | Kind::StartModule(_)),
                matches!(kind, Kind::EndArray | Kind::EndModule),
            );
            nesting.see(opens, closes).map_err(|fault| fault.at(Span::new(source, range)))
        },
    )
}

/// Code that runs a program or a code string.
pub(crate) fn compile_text(machine: &mut Machine, source: &Rc<Source>) -> Rc<Code> {
    let mut code = Assembler::new(&Forthic);
    let mut tokens = Lexer::new(&source.text, 0..source.text.len());
    while let Some(token) = tokens.next() {
        code.at(Span::new(source, token.range.clone()));
        match token.kind {
            Kind::Word(word) => code.op(Op::Name(machine.state::<Dictionary>().name(word))),
            Kind::StartDefinition { name, is_memo } => {
                let end = tokens.find(|token| matches!(token.kind, Kind::EndDefinition | Kind::Malformed(_)));
                let Some(Token { kind, range }) = end else {
                    code.fail("this definition is never closed with `;`");
                    break;
                };
                // A malformed token stays in the body, and is reported from there.
                let end = if kind == Kind::EndDefinition { range.start } else { range.end };
                let body = Span::new(source, token.range.end..end);
                code.push(Value::object(Definition { name: name.into(), is_memo, body, last: RefCell::default() }));
                code.word(step!(native!(define)));
            }
            kind => lower(&mut code, kind).unwrap_or_else(|flaw| code.fail(flaw)),
        }
    }
    code.finish(None)
}

/// Lowers a token that means the same in text and in a definition.
fn lower(code: &mut Assembler, kind: Kind<'_>) -> Result<(), &'static str> {
    match kind {
        Kind::String(contents) => code.push(contents),
        Kind::StartArray => code.push(Value::mark()),
        Kind::EndArray => code.word(&END_ARRAY),
        Kind::StartModule(name) => {
            code.push(name);
            code.word(&dictionary::OPEN_MODULE);
        }
        Kind::EndModule => code.word(&dictionary::CLOSE_MODULE),
        Kind::Malformed(flaw) => return Err(flaw),
        Kind::EndDefinition => return Err("`;` ends no definition here"),
        Kind::StartDefinition { .. } | Kind::Word(_) => return Err("a definition cannot start inside another"),
    }
    Ok(())
}

fn end_array(machine: &mut Machine) -> Result<List> {
    machine.stack.pop_to_mark().unwrap_or_else(|| {
        machine.stack.truncate(0);
        Err(Fault::new("`]` finds no `[` on the stack"))
    })
}

fn define(machine: &mut Machine, definition: Value) -> Result<()> {
    let Some(Definition { name, is_memo, body, last }) = definition.as_object() else { return Ok(()) };
    let mut last = last.borrow_mut();
    last.take_if(|last| !last.holds(machine.state::<Dictionary>()));
    if last.is_some() {
        return Ok(());
    }
    let words = Lexer::new(&body.source.text, body.range.clone()).map(|token| match token.kind {
        Kind::Word(word) => machine.state::<Dictionary>().meaning(word).map(|meaning| Some((word.into(), meaning))),
        Kind::StartModule(_) | Kind::EndModule => None,
        _ => Some(None),
    });
    let meanings: Option<Vec<_>> = words.collect();
    let code = compile_definition(machine, name, body)?;
    if *is_memo {
        define_memo(machine, name, code);
    } else {
        dictionary::define(machine, name.clone(), Meaning::Code(code));
    }
    let dictionary = machine.state::<Dictionary>();
    let own = dictionary.meaning(name).map(|meaning| (name.clone(), meaning));
    // A memo in a code string starts afresh each time. One in a program that runs for each record does not.
    *last = meanings.filter(|_| !is_memo || body.source.name.is_some()).map(|meanings| Outcome {
        meanings: meanings.into_iter().chain([own]).flatten().collect(),
        checked: (u64::MAX, dictionary.state().1),
    });
    Ok(())
}

fn compile_definition(machine: &mut Machine, name: &Text, body: &Span) -> Result<Rc<Code>> {
    let (mut code, mut is_self_contained) = (Assembler::new(&Forthic), true);
    for Token { kind, range } in Lexer::new(&body.source.text, body.range.clone()) {
        let span = Span::new(&body.source, range);
        code.at(span.clone());
        is_self_contained &= lower_in_definition(machine, &mut code, kind).map_err(|fault| fault.at(span))?;
    }
    if is_self_contained {
        code.set_origin(Rc::new(SelfContained));
    }
    Ok(code.finish(Some(name.clone())))
}

/// Tells whether the token does the same whichever modules are on the stack.
fn lower_in_definition(machine: &mut Machine, code: &mut Assembler, kind: Kind<'_>) -> Result<bool> {
    let is_self_contained = !matches!(kind, Kind::StartModule(_) | Kind::EndModule);
    match kind {
        Kind::Word(word) => {
            let dictionary = machine.state::<Dictionary>();
            let meaning = dictionary.meaning(word).ok_or_else(|| dictionary.unknown_word(word))?;
            code.meaning(meaning.clone());
            return Ok(linking::is_self_contained(&meaning));
        }
        Kind::StartModule(name) => dictionary::open_module(machine, name.into())?,
        Kind::EndModule => dictionary::close_module(machine)?,
        _ => {}
    }
    lower(code, kind).map(|()| is_self_contained).map_err(Fault::new)
}

/// Defines a memo whose body is a string or a lambda.
pub(crate) fn define_memo_from_value(machine: &mut Machine, name: &Text, body: Value) -> Result<()> {
    let body = if let Some(text) = body.as_text() {
        compile_definition(machine, name, &Span::new(&Source::of_value(text.clone())?, 0..text.len()))?
    } else {
        code::resolve(machine, &body)?;
        let mut code = Assembler::template(&Forthic);
        code.push(body);
        code.word(&code::RUN);
        code.finish(None)
    };
    define_memo(machine, name, body);
    Ok(())
}

fn define_memo(machine: &mut Machine, name: &Text, body: Rc<Code>) {
    let (value, is_known) = (machine.variables.add(), machine.variables.add());
    let refresh = |code: &mut Assembler| {
        code.op(Op::Call(body.clone()));
        code.op(Op::Store(value));
        code.push(true);
        code.op(Op::Store(is_known));
    };
    for suffix in ["", "!", "!@"] {
        let (mut code, name) = (Assembler::template(&Forthic), Text::from(format!("{name}{suffix}")));
        if suffix.is_empty() {
            code.set_origin(Rc::new(Memo { body: body.clone(), value, is_known }));
            code.op(Op::Load(is_known));
            code.unless(&TRUTH, refresh);
        } else {
            refresh(&mut code);
        }
        if suffix != "!" {
            code.op(Op::Load(value));
        }
        dictionary::define(machine, name.clone(), Meaning::Code(code.finish(Some(name))));
    }
}
