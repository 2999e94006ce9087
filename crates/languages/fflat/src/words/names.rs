//! Words that define names and look them up.

use crate::assembly::{Template, composed};
use crate::dictionary::{self, Found, Table};
use crate::display::{display, text};
use crate::environments::World;
use crate::maps;
use crate::number;
use crate::quotations;
use crate::values::{Action, Builtin, EQUALITY, Index, Map, TRUTH, WordValue, is_action};
use catena_engine::Fast;
use catena_engine::{Assembler, Body, Machine, Operand, Word, native, step, words};
use catena_toolbox::strings;
use catena_values::{Fault, List, Object, Record, Result, Text, Value};
use std::cell::RefCell;

words! {
    pub(crate) static TOPIC = "Names";

    /// Stores a value as a local, which is written once.
    "sto" "x name ->", "7 n: sto n n +" => "14", native!(store).fast(Fast::Bind(|machine, name| dictionary::names_of(machine, std::slice::from_ref(name))));
    /// What is stored under a name, without running it. Null if nothing is.
    "rcl" "name -> x", "7 n: sto n: rcl z: rcl" => "7 null", native!(|machine: &mut Machine, NameText(name)| recall(machine, &name));
    /// Makes an action of a list, or a word of a string.
    ":" "x -> action", "'dup' :" => "dup:", native!(as_action).pure();
    /// Defines a word.
    ";" "name x ->", "twice: [ 2 * ] ; 4 twice" => "8", composed!(": swap sto");
    /// Defines a word whose names keep the meanings that they have now.
    ";;" "name x ->", "four: [ 2 sq ] ;; sq: [] ; four" => "4", composed!("expand ;");
    /// Stores a value for each name in a list, the top one for the last.
    "=>" "... names ->", "9 4 [ a: b: ] => a b -" => "5", native!(store_each).fast(Fast::Bind(|machine, names| dictionary::names_of(machine, names.as_list()?)));
    /// Stores each entry of a map. A string is read as code.
    "define" "map ->", "{ twice: '2 *' } define 4 twice" => "8", native!(define);
    /// Makes the entries of a map visible as names, behind the locals.
    "use" "map ->", "{ n: 7 } use n" => "7", native!(use_map);
    /// Hides the meaning that a name has outside this environment.
    "delete" "name ->", "7 n: sto [ n: delete n: rcl ] call" => "null", native!(|machine: &mut Machine, NameText(name)| {
        let entry = dictionary::entry(machine, &name);
        dictionary::bind(machine, entry, None, Table::Locals)
    });
    /// What is stored under a name, as it is displayed.
    "see" "name -> string", "twice: [ 2 * ] ; twice: see" => "'[ 2 * ]'",
        native!(|machine: &mut Machine, NameText(name)| recall(machine, &name).as_ref().map(display).transpose());
    /// The names of this environment's locals.
    "locals" "-> list", "1 a: sto 2 b: sto locals" => "[ 'a' 'b' ]", composed!("dict keys");
    /// The names that `use` has made visible in this environment.
    "scoped" "-> list", "{ n: 7 } use scoped" => "[ 'n' ]", native!(|machine: &mut Machine| scope(machine).keys().clone());
    /// All visible names.
    "words" "-> list", "words 'dup' contains" => "true", native!(|machine: &mut Machine| List::collect(dictionary::visible(machine)));
    /// This environment's locals as a map.
    "dict" "-> map", "1 a: sto dict" => "{ a: 1 }", native!(locals);
    /// Makes a word of so many operands remember its results.
    "memoize" "name n ->", "twice: [ 2 * ] ; twice: 1 memoize 4 twice" => "8", native!(memoize);
}

/// A string, word or number as a name in lower case.
struct NameText(Text);

impl Operand for NameText {
    fn from_value(name: Value) -> Result<NameText> {
        if name.as_text().is_none() && name.as_object::<WordValue>().is_none() && !number::is_real(&name) {
            return Err(Fault::wanted("a name", &name));
        }
        Ok(NameText(strings::to_lower(&text(&name)?)))
    }
}

#[inline]
fn store(machine: &mut Machine, value: Value, name: Value) -> Result<()> {
    match name.as_object().and_then(|word| dictionary::entry_of_word(machine, word)) {
        Some(entry) => dictionary::bind(machine, entry, Some(value), Table::Locals),
        None => store_by_text(machine, value, name),
    }
}

fn store_by_text(machine: &mut Machine, mut value: Value, name: Value) -> Result<()> {
    let NameText(path) = NameText::from_value(name)?;
    if matches!(path.as_str(), "true" | "false" | "null" | "nan") {
        return Err(Fault::new(format!("`{path}` is a constant, and cannot be defined")));
    }
    let mut name = path.as_str();
    if let Some((first, rest)) = path.split_once('.').filter(|_| dictionary::is_path(&path)) {
        let mut map = recall(machine, first).unwrap_or_default();
        maps::set_path(&mut map, rest, value)?;
        (name, value) = (first, map);
    }
    let entry = dictionary::entry(machine, name);
    dictionary::bind(machine, entry, Some(value), Table::Locals)
}

#[inline]
fn store_each(machine: &mut Machine, names: List) -> Result<()> {
    for (value, name) in machine.stack.pop_list(names.len())?.into_iter().zip(names) {
        store(machine, value, name)?;
    }
    Ok(())
}

fn recall(machine: &mut Machine, name: &str) -> Option<Value> {
    dictionary::find(machine, name).map(|found| match found {
        Found::Stored(value) => value,
        Found::Builtin(word) => Value::object(Builtin(word)),
    })
}

fn as_action(value: Value) -> Value {
    match (value.as_list(), value.as_text()) {
        (Some(items), _) if items.len() == 1 && is_action(&items[0]) => items[0].clone(),
        (Some(items), _) => Value::object(Action(items.clone())),
        (_, Some(spelling)) => WordValue::value(spelling.clone(), None),
        _ => value,
    }
}

fn define(machine: &mut Machine, Map(definitions): Map) -> Result<()> {
    for (name, value) in definitions.iter() {
        let code = value.as_text().map(|source| quotations::read(machine, source.clone())).transpose()?;
        store_by_text(machine, code.map_or_else(|| value.clone(), |items| Value::object(Action(items))), name.clone())?;
    }
    Ok(())
}

pub(super) fn scope(machine: &mut Machine) -> &mut Record {
    World::of(machine).running().scope.get_or_insert_with(Record::dictionary)
}

fn use_map(machine: &mut Machine, Map(map): Map) -> Result<()> {
    for (name, value) in map.iter() {
        let NameText(name) = NameText::from_value(name.clone())?;
        let entry = dictionary::entry(machine, &name);
        dictionary::bind(machine, entry, Some(value.clone()), Table::Scope)?;
        scope(machine).insert(name.into(), value.clone(), EQUALITY)?;
    }
    Ok(())
}

pub(crate) fn locals(machine: &mut Machine) -> Result<Record> {
    World::of(machine);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    let mut locals = Record::dictionary();
    for entry in world.environments[world.current as usize].displaced.iter().map(|old| &world.entries[old.entry]) {
        if let Some(value) = entry.stored(variables).filter(|_| entry.is_local_of(world.current)) {
            locals.insert(entry.name.text.clone().into(), value, EQUALITY)?;
        }
    }
    Ok(locals)
}

struct Memo {
    /// What the name meant before, as a list to run.
    meaning: List,
    operands: usize,
    /// From a list of operands to a list of results.
    results: RefCell<Record>,
}

impl Object for Memo {
    fn kind(&self) -> &'static str {
        "memo"
    }
}

fn memoize(machine: &mut Machine, NameText(name): NameText, Index(operands): Index) -> Result<()> {
    static CALL: Word = Word::step(Body::template(call_memo));
    let old = recall(machine, &name).ok_or_else(|| dictionary::undefined(machine, &name))?;
    let operands = operands.try_into().map_err(|_| Fault::wanted("a count of operands", &operands.into()))?;
    let memo = Memo { meaning: List::from([old]), operands, results: Record::dictionary().into() };
    let action = Action(List::from([Value::object(memo), Value::object(Builtin(&CALL))]));
    let entry = dictionary::entry(machine, &name);
    dictionary::bind(machine, entry, Some(Value::object(action)), Table::LocalsAgain)
}

fn memo_in(value: &Value) -> Result<&Memo> {
    value.as_object().ok_or_else(|| Fault::wanted("a memo", value))
}

fn call_memo(code: &mut Assembler) {
    let memo = code.hold();
    code.local(memo);
    code.word(step!(native!(|machine: &mut Machine, memo: Value| -> Result<(Value, bool)> {
        let memo = memo_in(&memo)?;
        let operands = Value::from(machine.stack.pop_list(memo.operands)?);
        Ok(memo.results.borrow().look_up(&operands, EQUALITY).map_or((operands, false), |results| (results, true)))
    })));
    code.unless(&TRUTH, |code| {
        let operands = code.hold();
        code.local(operands);
        code.local(memo);
        code.word(step!(native!(|operands: Value, memo: Value| {
            let spread = Value::object(Builtin(super::VOCABULARY.known("unstack")));
            List::from([operands, spread]).concat(memo_in(&memo)?.meaning.clone())
        })));
        code.words("fork");
        code.unhold();
        code.local(memo);
        code.word(step!(native!(|results: Value, operands: Value, memo: Value| {
            memo_in(&memo)?.results.borrow_mut().insert(operands, results.clone(), EQUALITY).map(|()| results)
        })));
    });
    code.release(memo);
    code.words("unstack");
}
