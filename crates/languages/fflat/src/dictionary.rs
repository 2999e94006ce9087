//! What names mean, by shallow binding.
//!
//! Each name has one entry, which holds its meaning in the running environment. An environment keeps the
//! bindings that it displaced, and swaps them back when it stops running. So no look-up ever searches.

use crate::environments::{self, EnvironmentId, World};
use crate::maps;
use crate::values::{Action, WordValue, is_run};
use crate::words::{self, modules};
use crate::{FFlat, quotations};
use catena_engine::Variables;
use catena_engine::{Code, Machine, Meaning, Name, Word};
use catena_values::{Fault, Result, Text, Value, Variable, memory};
use std::mem;
use std::rc::Rc;

pub(crate) struct Entry {
    pub name: Rc<Name>,
    /// Holds the name's data, or is unset.
    variable: Variable,
    binding: Binding,
    builtin: Option<&'static Word>,
    /// It is a local of the main environment from an earlier run of the program, which may write it once more.
    is_loose: bool,
}

/// All of a name's meaning but its data. Two words, so that it moves in registers.
#[derive(Default)]
struct Binding {
    /// `BUILT_IN`, `IN_SCOPE`, or [`local_of`] an environment.
    holder: u64,
    definition: Option<Box<Definition>>,
}

/// No program has bound the name. Any other binding hides the built-in meaning, even if it has none of its own.
const BUILT_IN: u64 = 0;
const IN_SCOPE: u64 = 1;

fn local_of(environment: EnvironmentId) -> u64 {
    2 + u64::from(environment)
}

struct Definition {
    /// An action or a word.
    value: Value,
    code: Option<Rc<Code>>,
}

/// A binding that is out of its entry.
pub(crate) struct Displaced {
    pub entry: usize,
    data: Value,
    binding: Binding,
}

/// Where a binding goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Table {
    Locals,
    /// Locals, even over one that is there.
    LocalsAgain,
    Scope,
}

pub(crate) enum Found {
    Stored(Value),
    Builtin(&'static Word),
}

impl Entry {
    /// Takes a binding back for good. Moving it whole would stall the processor, so it goes field by field.
    #[inline(always)]
    pub fn restore(&mut self, old: &mut Displaced, variables: &mut Variables) {
        variables.set(self.variable, old.data.replace(Value::NULL));
        self.binding.holder = old.binding.holder;
        mem::swap(&mut self.binding.definition, &mut old.binding.definition);
    }

    /// Changes the value of the binding, and tells whether optimised code relied on it.
    #[inline]
    fn overwrite(&mut self, variables: &mut Variables, value: Value) -> bool {
        let items = |action: &Value| action.as_object().map(|Action(items)| items.as_value().identity());
        if self
            .binding
            .definition
            .as_ref()
            .is_some_and(|old| items(&value).is_some() && items(&old.value) == items(&value))
        {
            return false;
        }
        (*variables.place(self.variable), self.binding.definition) = match is_run(&value) {
            true => (Value::unset(), Some(Box::new(Definition { value, code: None }))),
            false => (value, None),
        };
        self.name.change()
    }

    /// Exchanges the binding for another, and tells whether optimised code relied on it.
    pub fn swap(&mut self, other: &mut Displaced, variables: &mut Variables) -> bool {
        mem::swap(variables.place(self.variable), &mut other.data);
        mem::swap(&mut self.binding, &mut other.binding);
        self.name.change()
    }

    #[inline]
    pub fn is_local_of(&self, environment: EnvironmentId) -> bool {
        self.binding.holder == local_of(environment)
    }

    fn is_bound(&self) -> bool {
        self.binding.holder != BUILT_IN
    }

    /// What a program has stored under the name.
    pub fn stored(&self, variables: &Variables) -> Option<Value> {
        let data = Some(&variables[self.variable]).filter(|data| !data.is(&Value::unset()));
        data.or(self.binding.definition.as_ref().map(|definition| &definition.value)).cloned()
    }
}

/// The index of the entry for a name in any letter case.
pub(crate) fn entry(machine: &mut Machine, name: &str) -> usize {
    let text = catena_toolbox::strings::to_lower(&name.into());
    if let Some(index) = machine.state::<World>().index.get(&text) {
        return *index;
    }
    let (variable, builtin) = (machine.variables.add(), words::find(&text, machine.settings.compat));
    machine.variables[variable] = modules::builtin(&text, machine.settings.compat).unwrap_or_else(Value::unset);
    let world = machine.state::<World>();
    let (name, index) = (Name::new(text.clone(), &FFlat, Some(variable)), world.entries.len());
    world.entries.push(Entry { name, variable, binding: Binding::default(), builtin, is_loose: false });
    world.index.insert(text, index);
    world.by_variable.resize(variable.index(), 0);
    world.by_variable.push(index);
    index
}

pub(crate) fn name(machine: &mut Machine, spelling: &str) -> Rc<Name> {
    let index = entry(machine, spelling);
    machine.state::<World>().entries[index].name.clone()
}

pub(crate) fn is_path(name: &str) -> bool {
    name.contains('.') && name != "."
}

pub(crate) fn meaning(machine: &mut Machine, name: &Name) -> Option<Meaning> {
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    let index = world.by_variable[name.variable?.index()];
    let entry = &world.entries[index];
    // A light child hides a definition only by its data.
    let Some(definition) =
        entry.binding.definition.as_ref().filter(|_| variables.place(entry.variable).is(&Value::unset()))
    else {
        let builtin = entry.builtin.filter(|_| !entry.is_bound());
        return entry.stored(variables).map(Meaning::Value).or(builtin.map(Meaning::Word));
    };
    if let Some(code) = &definition.code {
        return Some(Meaning::Code(code.clone()));
    }
    // A word of a child is defined anew at each call, so it shares its code with the list that it is made of.
    let (value, title) = (definition.value.clone(), entry.is_local_of(World::MAIN).then(|| name.text.clone()));
    let code = quotations::of_definition(machine, value, title);
    machine.state::<World>().entries[index].binding.definition.as_mut()?.code = Some(code.clone());
    Some(Meaning::Code(code))
}

/// What a name or a path leads to.
pub(crate) fn find(machine: &mut Machine, path: &str) -> Option<Found> {
    let (first, rest) =
        path.split_once('.').filter(|_| is_path(path)).map_or((path, None), |(first, rest)| (first, Some(rest)));
    let index = entry(machine, first);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    let entry = &world.entries[index];
    match (entry.stored(variables), rest) {
        (Some(stored), Some(rest)) => maps::follow(&stored, &rest.to_lowercase()).cloned().map(Found::Stored),
        (Some(stored), None) => Some(Found::Stored(stored)),
        (None, _) => entry.builtin.filter(|_| rest.is_none() && !entry.is_bound()).map(Found::Builtin),
    }
}

pub(crate) fn run_path(machine: &mut Machine, path: Text) -> Result<()> {
    match find(machine, &path) {
        Some(Found::Stored(value)) => run_stored(machine, value),
        _ => Err(undefined(machine, &path)),
    }
}

/// Runs an action or a word, and pushes anything else.
#[inline]
pub(crate) fn run_stored(machine: &mut Machine, value: Value) -> Result<()> {
    if is_run(&value) {
        let quotation = quotations::resolve(machine, &value)?;
        machine.call_quotation(quotation);
    } else {
        machine.stack.push(value);
    }
    Ok(())
}

/// Every name that means something now.
pub(crate) fn visible(machine: &mut Machine) -> Vec<Text> {
    World::of(machine);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    let defined = world.entries.iter().filter(|entry| entry.is_bound() && entry.stored(variables).is_some());
    let is_free = |name: &Text| world.index.get(name).is_none_or(|index| !world.entries[*index].is_bound());
    let builtin = words::VOCABULARY.words().map(|word| Text::from(word.name)).filter(is_free);
    defined.map(|entry| entry.name.text.clone()).chain(builtin).collect()
}

pub(crate) fn undefined(machine: &mut Machine, name: &str) -> Fault {
    Fault::unknown("word", name, visible(machine).iter().map(Text::as_str))
}

/// The entry for a word that is no path, which the word remembers.
#[inline]
pub(crate) fn entry_of_word(machine: &mut Machine, word: &WordValue) -> Option<usize> {
    word.entry
        .get()
        .copied()
        .or_else(|| (!is_path(word.text())).then(|| *word.entry.get_or_init(|| entry(machine, word.text()))))
}

/// Binds a name in the running environment: to a value, or with `None` to nothing.
pub(crate) fn bind(machine: &mut Machine, index: usize, value: Option<Value>, table: Table) -> Result<()> {
    let Machine { states, variables, bindings, .. } = machine;
    let entry = &states.get::<World>().entries[index];
    let is_data = value.as_ref().is_some_and(|value| !is_run(value));
    if table == Table::Locals && is_data && !entry.name.is_assumed() && bindings.may_bind(entry.variable) {
        bindings.bind(variables, entry.variable, value.into());
        return Ok(());
    }
    World::of(machine);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    if world.bind(variables, index, value.unwrap_or_else(Value::unset), table)? {
        machine.invalidate();
    }
    Ok(())
}

/// Binds a name to a word from outside, behind the locals.
pub(crate) fn learn(machine: &mut Machine, name: &str, code: &Rc<Code>) -> Result<()> {
    let index = entry(machine, name);
    bind(machine, index, Some(quotations::foreign_action(code)), Table::Scope)?;
    let binding = &mut machine.state::<World>().entries[index].binding;
    if let Some(definition) = binding.definition.as_mut().filter(|_| binding.holder == IN_SCOPE) {
        definition.code = Some(code.clone());
    }
    Ok(())
}

pub(crate) fn word_named(machine: &mut Machine, spelling: &str) -> Option<Rc<Code>> {
    let (name, mut code) = (name(machine, spelling), catena_engine::Assembler::template(&FFlat));
    code.meaning(meaning(machine, &name)?);
    Some(environments::gate(&name.text, code.finish(None)).1)
}

/// The names that some words stand for, if they are all words and no paths.
pub(crate) fn names_of(machine: &mut Machine, words: &[Value]) -> Option<Vec<Rc<Name>>> {
    let name = |word: &Value| {
        let index = entry_of_word(machine, word.as_object()?)?;
        Some(machine.state::<World>().entries[index].name.clone())
    };
    words.iter().map(name).collect()
}

impl World {
    /// Enters a local that the running child has made while it was light.
    pub fn adopt_binding(&mut self, variable: Variable, old: Value) {
        let entry = self.by_variable[variable.index()];
        let own = Binding { holder: local_of(self.current), definition: None };
        let binding = mem::replace(&mut self.entries[entry].binding, own);
        self.running().displaced.push(Displaced { entry, data: old, binding });
    }

    /// Lets a program that runs again write its locals again.
    pub fn loosen_locals(&mut self) {
        for Displaced { entry, .. } in &self.environments[World::MAIN as usize].displaced {
            self.entries[*entry].is_loose = self.entries[*entry].is_local_of(World::MAIN);
        }
    }

    /// Tells whether optimised code relied on the old meaning.
    fn bind(&mut self, variables: &mut Variables, index: usize, value: Value, table: Table) -> Result<bool> {
        let entry = &mut self.entries[index];
        match (entry.is_local_of(self.current), table) {
            (true, Table::Locals) if self.current == World::MAIN && mem::take(&mut entry.is_loose) => {
                return Ok(entry.overwrite(variables, value));
            }
            (true, Table::Locals) => return Err(written_twice(&entry.name.text)),
            (true, Table::Scope) => return Ok(false),
            _ => {}
        }
        let trail = &mut self.environments[self.current as usize].displaced;
        if trail.len() == trail.capacity() {
            memory::ensure(2 * size_of_val(trail.as_slice()))?;
        }
        let data = variables.place(entry.variable);
        let holder = if table == Table::Scope { IN_SCOPE } else { local_of(self.current) };
        let binding = mem::replace(&mut entry.binding, Binding { holder, definition: None });
        trail.push(Displaced { entry: index, data: mem::take(data), binding });
        Ok(entry.overwrite(variables, value))
    }
}

#[cold]
fn written_twice(name: &str) -> Fault {
    Fault::new(format!("`{name}` is already defined here, and a local is written once"))
        .with_hint("a child, such as a lambda's or `fork`'s, may give the name another meaning")
}
