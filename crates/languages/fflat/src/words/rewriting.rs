//! Words that replace the names in code by what they mean.

use crate::dictionary::{self, Found};
use crate::maps::{self, one_deeper};
use crate::quotations;
use crate::values::{Action, Builtin, Link, Map, WordValue};
use catena_engine::{Machine, native, words};
use catena_values::{List, Record, Result, Value, View};
use foldhash::HashMap;
use std::cell::OnceCell;

words! {
    pub(crate) static TOPIC = "Rewriting";

    /// Replaces each word in a value by what it names, but for primitives.
    "expand" "x -> y", "7 n: sto [ n dup ] expand" => "[ 7 dup ]",
        native!(|machine: &mut Machine, value: Value| Rewriter::new(machine, None).rewrite(&value, 0));
    /// As `expand`, with a map in place of the dictionary.
    "rewrite" "map x -> y", "{ n: 7 } [ n [ n sq ] ] rewrite" => "[ 7 [ 7 sq ] ]",
        native!(|machine: &mut Machine, Map(names), value: Value| Rewriter::new(machine, Some(names.into())).rewrite(&value, 0));
}

struct Rewriter<'a> {
    machine: &'a mut Machine,
    /// The map of names, or `None` for the dictionary.
    names: Option<Value>,
    /// The names that are being expanded, each with what stands for it within itself, if anything does.
    open: Vec<(String, Option<Value>)>,
    /// For a module, the names that are done. Its recursive words are linked to themselves.
    done: Option<HashMap<String, Value>>,
}

/// Makes the words of a module work without the names of its environment.
pub(super) fn close_module(machine: &mut Machine, names: Record, exports: &Record) -> Result<Record> {
    let mut rewriter = Rewriter { done: Some(HashMap::default()), ..Rewriter::new(machine, Some(names.into())) };
    let values =
        exports.iter().map(|(name, value)| rewriter.expansion(name.as_str().unwrap_or_default().into(), value, 0));
    Ok(Record::from_values(exports.table().clone(), List::try_collect(values)?))
}

impl<'a> Rewriter<'a> {
    fn new(machine: &'a mut Machine, names: Option<Value>) -> Rewriter<'a> {
        Rewriter { machine, names, open: Vec::new(), done: None }
    }

    fn rewrite(&mut self, value: &Value, depth: usize) -> Result<Value> {
        Ok(match value.view() {
            View::List(items) => self.rewrite_all(items, depth)?.into(),
            View::Record(map) => {
                Record::from_values(map.table().clone(), self.rewrite_all(map.values(), depth)?).into()
            }
            _ if let Some(Action(items)) = value.as_object() => Value::object(Action(self.rewrite_all(items, depth)?)),
            _ if let Some(word) = value.as_object::<WordValue>().filter(|word| !word.is_key()) => {
                self.meaning(word.spelling.to_lowercase(), depth)?.unwrap_or_else(|| value.clone())
            }
            _ => value.clone(),
        })
    }

    fn rewrite_all(&mut self, items: &[Value], depth: usize) -> Result<List> {
        let depth = one_deeper(depth)?;
        List::try_collect(items.iter().map(|item| self.rewrite(item, depth)))
    }

    /// What replaces a word, if anything does.
    fn meaning(&mut self, name: String, depth: usize) -> Result<Option<Value>> {
        if let Some((_, link)) = self.open.iter().find(|(open, _)| *open == name) {
            return Ok(link.clone());
        }
        let found = match &self.names {
            Some(names) => maps::follow(names, &name).cloned().map(Found::Stored),
            None => dictionary::find(self.machine, &name),
        };
        match found {
            Some(Found::Stored(value)) => self.expansion(name, &value, one_deeper(depth)?).map(Some),
            Some(Found::Builtin(word)) if !super::is_primitive(word) => Ok(Some(Value::object(Builtin(word)))),
            _ => Ok(None),
        }
    }

    fn expansion(&mut self, name: String, value: &Value, depth: usize) -> Result<Value> {
        if let Some(known) = self.done.as_ref().and_then(|done| done.get(&name)) {
            return Ok(known.clone());
        }
        // A stored word runs its spelling, which may be more than a name.
        let text = value.as_object::<WordValue>().map(|word| &word.spelling).filter(|text| text.contains(' '));
        let read = text.map(|text| quotations::read(self.machine, text.clone())).transpose()?;
        let value = read.map_or_else(|| value.clone(), |items| Value::object(Action(items)));

        let link = (self.done.is_some() && value.as_object::<Action>().is_some())
            .then(|| Value::object(Link(OnceCell::new())));
        self.open.push((name.clone(), link.clone()));
        let expansion = self.rewrite(&value, depth)?;
        self.open.pop();
        if let Some(Link(target)) = link.as_ref().and_then(Value::as_object) {
            target.get_or_init(|| expansion.clone());
        }
        self.done.as_mut().map(|done| done.insert(name, expansion.clone()));
        Ok(expansion)
    }
}
