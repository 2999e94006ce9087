//! Modules, which are maps of words, and the words that read files of code.

use super::{io, names, notations, rewriting};
use crate::assembly::Template;
use crate::dictionary::{self, Found};
use crate::environments::{self, ENTER};
use crate::quotations;
use crate::values::{Builtin, EQUALITY, TRUTH, WordValue, map_of};
use crate::{FFlat, lexer};
use catena_engine::{Assembler, Body, Code, Machine, Operand, Topic, Word, native, step, words};
use catena_toolbox::files;
use catena_toolbox::strings;
use catena_values::{Fault, List, Record, Result, Source, Text, Value};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

words! {
    pub(crate) static TOPIC = "Modules";

    /// The map of the words that a file in any language defines. The file runs once, in a child.
    "import" "file -> map", "'math.ff' import 'sq' contains?" => "true", Body::template(import);
    /// Runs a file here.
    "load" "file -> ...", "'no.ff' exists [ 'no.ff' load ] when" => "", Body::template(load);
    /// Runs a file here, if it exists.
    "if-exists-load" "file -> ...", "1 'no.ff' if-exists-load" => "1", Body::template(load_if_there);
}

/// The modules whose words are not global.
pub(crate) static SEPARATE: [(&str, &Topic); 3] =
    [("comb", &notations::COMB), ("sym", &notations::SYM), ("node", &io::NODE)];

const FILES: [(&str, &str); 9] = [
    ("core.ff", "core"),
    ("shuffle.ff", "shuffle"),
    ("math.ff", "math"),
    ("strings.ff", "strings"),
    ("types.ff", "types"),
    ("datetime.ff", "core"),
    ("combinators.ff", "comb"),
    ("math-sym.ff", "sym"),
    ("node.ff", "node"),
];

static TYPES: Word = Word::step(native!(|machine: &mut Machine| {
    let names = [
        "number",
        "string",
        "boolean",
        "array",
        "date",
        "object",
        "null",
        "undefined",
        "symbol",
        "complex",
        "action",
        "future",
    ];
    machine.stack.extend(names.into_iter().map(Value::from))
}));

/// The built-in module of this name. Those whose words are global anyway each have them all.
pub(crate) fn builtin(name: &str, compat: bool) -> Option<Value> {
    let global = |primitives: bool| {
        let words = super::VOCABULARY.words().filter(move |word| super::is_primitive(word) == primitives);
        words.filter_map(move |word| super::find(word.name, compat)).map(|word| (word.name, word))
    };
    let words: Vec<(&str, &'static Word)> = match name {
        "prelude" => global(true).collect(),
        "core" | "shuffle" | "math" | "strings" => global(false).collect(),
        "types" => global(false).chain([("types", &TYPES)]).collect(),
        _ => SEPARATE.iter().find(|(own, _)| *own == name)?.1.words.iter().map(|word| (word.name, word)).collect(),
    };
    map_of(words.into_iter().map(|(name, word)| (name, Value::object(Builtin(word))))).ok().map(Value::from)
}

/// A file that loads itself this deep will not stop.
const MAX_LOADING: usize = 1000;

#[derive(Default)]
struct Files {
    /// The files that are running, the program first.
    running: Vec<Rc<Source>>,
    /// By their text, so that every path to a file leads to one module.
    modules: HashMap<Text, Record>,
}

pub(crate) fn start_program(machine: &mut Machine, source: &Rc<Source>) {
    machine.state::<Files>().running = vec![source.clone()];
}

fn read_file(machine: &mut Machine, path: &str) -> Result<Rc<Source>> {
    let from = machine.state::<Files>().running.last().cloned().unwrap_or_else(|| Source::fragment(Text::default()));
    files::load_source(machine, path, &from)
}

fn start_file(machine: &mut Machine, source: Rc<Source>, is_import: bool) -> Result<List> {
    let running = &mut machine.state::<Files>().running;
    let first = running.iter().position(|outer| outer.text == source.text);
    if let Some(first) = first.filter(|_| is_import || running.len() > MAX_LOADING) {
        let again = running[first + 1..]
            .iter()
            .position(|outer| outer.text == source.text)
            .map_or(running.len(), |at| first + 1 + at);
        let chain: Vec<_> =
            running[first..again].iter().chain([&source]).filter_map(|file| file.name.as_deref()).collect();
        return Err(Fault::new(format!("a file reads itself in: {}", chain.join(" → "))));
    }
    running.push(source.clone());
    lexer::read(machine, &source)
}

fn load(code: &mut Assembler) {
    code.word(step!(native!(|machine: &mut Machine, path: Text| {
        let source = read_file(machine, &path)?;
        let Some(module) = foreign_module(machine, &source)? else { return start_file(machine, source, false) };
        machine.state::<Files>().running.push(source);
        Ok(List::from([module.into(), Value::object(Builtin(super::VOCABULARY.known("use")))]))
    })));
    code.words("eval");
    code.word(step!(native!(|machine: &mut Machine| drop(machine.state::<Files>().running.pop()))));
}

fn load_if_there(code: &mut Assembler) {
    code.word(step!(native!(|machine: &mut Machine, path: Text| -> Result<(Text, bool)> {
        let is_there = read_file(machine, &path).is_ok() || files::exists(&mut *machine.io.host, &path)?;
        Ok((path, is_there))
    })));
    code.either(&TRUTH, |code| code.words("load"), |code| code.words("drop"));
}

fn import(code: &mut Assembler) {
    code.word(step!(native!(find_module)));
    code.unless(&TRUTH, |code| {
        environments::run_in_child(code, &ENTER, &environments::IS_DONE);
        code.word(step!(native!(finish_module)));
    });
}

/// The module and true, or the items to run for it and false.
fn find_module(machine: &mut Machine, path: Text) -> Result<(Value, bool)> {
    if let Some((_, name)) = FILES.iter().find(|(file, _)| *file == path.as_str()) {
        return Ok((builtin(name, machine.settings.compat).into(), true));
    }
    let source = read_file(machine, &path)?;
    if let Some(module) = foreign_module(machine, &source)? {
        return Ok((module.into(), true));
    }
    match machine.state::<Files>().modules.get(&source.text) {
        Some(module) => Ok((module.clone().into(), true)),
        None => Ok((start_file(machine, source, true)?.into(), false)),
    }
}

/// The map of the words of a file in another language. Names in a path are in lower case.
fn foreign_module(machine: &mut Machine, source: &Rc<Source>) -> Result<Option<Record>> {
    let language = source.name.as_deref().and_then(|name| machine.linker.language_of(name));
    let Some(language) = language.filter(|language| language.facts().name != "fflat") else { return Ok(None) };
    let mut module = Record::dictionary();
    for (name, code) in machine.library(language, source)?.iter() {
        module.insert(strings::to_lower(name).into(), quotations::foreign_action(code), EQUALITY)?;
    }
    Ok(Some(module))
}

/// Ends the child in which a file has run, and gives its locals in a form that needs none of its names.
fn close_file(machine: &mut Machine, pinned: Record, has_private_names: bool) -> Result<Record> {
    let (mut visible, mut exports) = (pinned, Record::dictionary());
    for (name, value) in names::scope(machine).iter() {
        visible.insert(name.clone(), value.clone(), EQUALITY)?;
    }
    for (name, value) in names::locals(machine)?.iter() {
        visible.insert(name.clone(), value.clone(), EQUALITY)?;
        if !(has_private_names && name.as_str().is_some_and(|name| name.starts_with('_'))) {
            exports.insert(name.clone(), value.clone(), EQUALITY)?;
        }
    }
    let module = rewriting::close_module(machine, visible, &exports)?;
    machine.stack.truncate(0);
    environments::leave(machine).map(|()| module)
}

fn finish_module(machine: &mut Machine) -> Result<Record> {
    let module = close_file(machine, Record::dictionary(), true)?;
    let files = machine.state::<Files>();
    files.modules.extend(files.running.pop().map(|source| (source.text.clone(), module.clone())));
    Ok(module)
}

/// The built-in library words that a file uses and never binds, which a later file's names must not hide from it.
fn library_words_in(machine: &mut Machine, items: &List) -> Result<Record> {
    let words = || items.iter().filter_map(Value::as_object::<WordValue>);
    let keys: HashSet<String> = words().filter(|word| word.is_key()).map(|word| word.text().to_lowercase()).collect();
    let mut pinned = Record::dictionary();
    for name in words().map(|word| word.text().to_lowercase()).filter(|name| !keys.contains(name)) {
        if let Some(Found::Builtin(word)) = dictionary::find(machine, &name)
            && !super::is_primitive(word)
        {
            pinned.insert(name.into(), Value::object(Builtin(word)), EQUALITY)?;
        }
    }
    Ok(pinned)
}

/// All the locals of a file, under their names as they are first written.
pub(crate) fn library(machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
    let (depth, mut code) = (machine.state::<Files>().running.len(), Assembler::template(&FFlat));
    let items = start_file(machine, source.clone(), true)?;
    code.push(items.clone());
    environments::run_in_child(&mut code, &ENTER, &environments::IS_DONE);
    code.push(library_words_in(machine, &items)?);
    code.word(step!(native!(|machine: &mut Machine, pinned: Record| close_file(machine, pinned, false))));
    let module = machine.run_apart(code.finish(None)).and_then(|mut stack| Record::from_value(stack.pop()?));
    machine.state::<Files>().running.truncate(depth);
    let keys = items.iter().rev().filter_map(Value::as_object::<WordValue>).filter(|word| word.is_key());
    let spellings: HashMap<String, &str> = keys.map(|word| (word.text().to_lowercase(), word.text())).collect();
    let gate = |(name, value): (&Value, &Value)| {
        let name = name.as_str().unwrap_or_default();
        let name = Text::from(spellings.get(name).copied().unwrap_or(name));
        environments::gate(&name, quotations::of_stored(machine, value, &name))
    };
    Ok(module?.iter().map(gate).collect())
}
