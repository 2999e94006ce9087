//! A program's lines as functions. A line is compiled at its first use, once for each way of calling it.

use crate::compiler::{self, Entry};
use crate::lexer::Token;
use crate::{Yocto, arguments, number};
use catena_engine::code::TextCache;
use catena_engine::{Assembler, Code, Machine, Name, Op, Quotation};
use catena_toolbox::source_file;
use catena_values::{Fault, List, Object, Result, Source, Span, Text, Value, Warning};
use foldhash::HashMap;
use std::path::Path;
use std::rc::Rc;

/// The place of a program among those that a machine has run.
pub(crate) type ProgramId = usize;

/// A line, and a way of calling it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Function {
    program: ProgramId,
    line: usize,
    entry: Entry,
}

#[derive(Default)]
struct Programs {
    lines: Vec<Vec<Span>>,
    names: HashMap<Function, Rc<Name>>,
    functions: HashMap<*const Name, (Function, Option<Rc<Code>>)>,
    variables: HashMap<char, Rc<Name>>,
    /// The latest program that is no library.
    latest: Option<ProgramId>,
    /// The strings that it and the libraries have evaluated.
    evaluated: HashMap<ProgramId, TextCache<Rc<Code>>>,
}

pub(crate) fn has_code(line: &Span) -> bool {
    !matches!(line.text().trim_start_matches([' ', '\t']).chars().next(), None | Some('#'))
}

pub(crate) fn main_line(lines: &[Span]) -> Option<usize> {
    lines.iter().rposition(has_code)
}

/// The name that a file has as a word.
pub(crate) fn stem(source: &Source) -> Text {
    Path::new(source.name.as_deref().unwrap_or_default()).file_stem().unwrap_or_default().display().to_string().into()
}

/// Takes a program in, and gives the number of its main line if it has one.
fn add(machine: &mut Machine, source: &Rc<Source>) -> (ProgramId, Option<usize>) {
    let lines = split_lines(source);
    let main = main_line(&lines);
    let programs = machine.state::<Programs>();
    programs.lines.push(lines);
    (programs.lines.len() - 1, main)
}

/// One word, named by the file's stem. It runs main with as many parameters as that mentions.
pub(crate) fn library(machine: &mut Machine, source: &Rc<Source>) -> (Text, Rc<Code>) {
    let (program, main) = add(machine, source);
    Assembler::gate(&Yocto, &stem(source), |code| {
        let Some(line) = main else { return };
        let count = compiler::parameters_mentioned(&machine.state::<Programs>().lines[program][line]);
        code.need(count as u32);
        name(machine, program, line, Entry::Call(count)).into_iter().for_each(|main| code.op(Op::Name(main)));
    })
}

/// Whether `ə` must say which program it is in.
pub(crate) fn is_library(machine: &mut Machine, program: ProgramId) -> bool {
    Some(program) != machine.state::<Programs>().latest
}

/// A character that is no operator does nothing, so no error would point at it.
fn pasted_character(source: &Rc<Source>) -> Option<Warning> {
    split_lines(source).iter().filter(|line| source_file::hint_for_pasted(line.text()).is_some()).find_map(|line| {
        crate::lexer::all_tokens(line).into_iter().find_map(|(token, range)| {
            let Token::Glyph(glyph) = token else { return None };
            let hint = Some(source_file::hint_for_pasted(glyph)?.into());
            Some(Warning {
                message: format!("{glyph:?} is no operator, and does nothing"),
                hint,
                span: Some(Span::new(source, range)),
            })
        })
    })
}

/// Code that pushes the arguments and calls main.
pub(crate) fn start(machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
    pasted_character(source).into_iter().for_each(|warning| machine.io.host.warn(warning));
    let (program, main) = add(machine, source);
    let programs = machine.state::<Programs>();
    programs.latest.replace(program).into_iter().for_each(|old| drop(programs.evaluated.remove(&old)));

    let mut code = Assembler::template(&Yocto);
    for argument in &machine.settings.arguments {
        code.push(arguments::value(argument, machine.settings.compat)?);
    }
    let entry = Entry::Call(machine.settings.arguments.len());
    main.and_then(|line| name(machine, program, line, entry)).into_iter().for_each(|main| code.op(Op::Name(main)));
    Ok(code.finish(None))
}

pub(crate) fn split_lines(source: &Rc<Source>) -> Vec<Span> {
    let (text, mut lines, mut start) = (source.text.as_str(), Vec::new(), 0);
    while start < text.len() {
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        lines.push(Span::new(source, start..end));
        start = end + 1 + usize::from(text[end..].starts_with("\r\n"));
    }
    lines
}

/// The name by which a line is called, if there is such a line.
pub(crate) fn name(machine: &mut Machine, program: ProgramId, line: usize, entry: Entry) -> Option<Rc<Name>> {
    let (programs, function) = (machine.state::<Programs>(), Function { program, line, entry });
    programs.lines[program].get(line)?;
    let name = programs.names.entry(function).or_insert_with(|| Name::new(format!("line {line}").into(), &Yocto, None));
    programs.functions.entry(Rc::as_ptr(name)).or_insert((function, None));
    Some(name.clone())
}

pub(crate) fn called_by(machine: &mut Machine, name: &Name) -> Option<Rc<Code>> {
    let programs = machine.state::<Programs>();
    let (function, code) = programs.functions.get(&std::ptr::from_ref(name))?.clone();
    let body = programs.lines[function.program][function.line].clone();
    code.or_else(|| {
        let code = compiler::compile(machine, function.program, &body, function.entry, Some(name.text.clone()));
        machine.state::<Programs>().functions.insert(name, (function, Some(code.clone())));
        Some(code)
    })
}

/// The function that a higher-order operator calls for a line number, as a value.
pub(crate) fn function(machine: &mut Machine, line: Value, program: i64, parameters: i64) -> Result<Value> {
    let number = usize::try_from(number::small(&line, machine.settings.compat)?).ok();
    let name = number.and_then(|line| name(machine, program as usize, line, Entry::Repeated(parameters as usize)));
    let code =
        name.and_then(|name| called_by(machine, &name)).ok_or_else(|| Fault::wanted("the number of a line", &line))?;
    Ok(Value::object(Quotation::from(code)))
}

/// What a library gives to `ə`, which must find that library's lines.
pub(crate) struct InLibrary(pub Value, pub ProgramId);

impl Object for InLibrary {
    fn kind(&self) -> &'static str {
        "code"
    }
}

/// What `ə` runs. It finds the parameters and the iterators' positions on the stack.
pub(crate) fn evaluated(machine: &mut Machine, value: &Value) -> Result<Quotation> {
    let (value, program) = match value.as_object() {
        Some(InLibrary(value, program)) => (value, *program),
        None => (value, machine.state::<Programs>().latest.unwrap_or(0)),
    };
    let Some(text) = value.as_text() else {
        let mut code = Assembler::template(&Yocto);
        code.word(catena_engine::step!(catena_engine::Body::shuffle("ab", "")));
        number::is_number(value).then(|| code.push(value));
        return Ok(Quotation { captured: List::new(), code: code.finish(None) });
    };
    if let Some(code) = machine.state::<Programs>().evaluated.entry(program).or_default().get(text) {
        return Ok(code.into());
    }
    let code = compiler::compile(
        machine,
        program,
        &Span::new(&Source::of_value(text.clone())?, 0..text.len()),
        Entry::Evaluated,
        None,
    );
    machine.state::<Programs>().evaluated.entry(program).or_default().insert(text.clone(), code.clone());
    Ok(code.into())
}

/// The name of one of the global variables.
pub(crate) fn variable(machine: &mut Machine, letter: char) -> Rc<Name> {
    machine.state::<Programs>().variables.get(&letter).cloned().unwrap_or_else(|| {
        let variable = machine.variables.add();
        machine.variables[variable] = Value::unset();
        let name = Name::new(Text::from(letter), &Yocto, Some(variable));
        machine.state::<Programs>().variables.insert(letter, name.clone());
        name
    })
}
