//! Words on nested containers.

use crate::code::RUN;
use crate::kernels;
use crate::operands::{self, Array, Container, EQUALITY, TRUTH, item_as_record, record_of};
use crate::order;
use catena_engine::{Assembler, Body, native, step, words};
use catena_values::limits::Pace;
use catena_values::{Fault, Keys, List, Object, Record, Result, Text, Value};
use std::cell::RefCell;

words! {
    pub(crate) static TOPIC = "Trees";

    /// Opens nested arrays into one, or nested records into one whose keys are paths joined by tabs.
    "FLATTEN" "container -- container", "[1 [2 [3]] []] FLATTEN" => "[1 2 3]", native!(flatten)
        .on_tables(1, kernels::arrays::flatten);
    /// Lists a root and all below it as `depth` and `value` records. The code gives an item's children.
    "TRAVERSE-DEPTH-FIRST" "root code -- nodes",
        "1 \"[[1 [2 3]]] REC SWAP REC@\" TRAVERSE-DEPTH-FIRST 'VALUES' MAP" => "[[0 1] [1 2] [1 3]]", Body::template(traverse);
    /// For each subroot, itself and the deeper nodes that follow it.
    "SUBTREES" "nodes subroots -- arrays",
        "1 \"[[1 [2 3]]] REC SWAP REC@\" TRAVERSE-DEPTH-FIRST DUP SUBTREES 'LENGTH' MAP" => "[3 1 1]", native!(subtrees);
}

fn flatten(container: Container) -> Result<Value> {
    match container {
        Container::Array(items) => items.flattened().map(Value::from),
        Container::Record(record) => flatten_record(&record).map(Value::from),
    }
}

fn flatten_record(record: &Record) -> Result<Record> {
    let (mut flat, mut path, mut pace) = (Record::default(), String::new(), Pace::default());
    let mut open = vec![(record.iter(), 0)];
    while let Some((entries, prefix)) = open.last_mut() {
        pace.tick()?;
        path.truncate(*prefix);
        let Some((key, value)) = entries.next() else {
            open.pop();
            continue;
        };
        path.push_str(key.as_str().ok_or_else(|| Fault::wanted("records whose keys are strings", key))?);
        if let Some(inner) = value.as_record() {
            path.push('\t');
            open.push((inner.iter(), path.len()));
        } else {
            flat.insert(Text::from(path.as_str()).into(), value.clone(), EQUALITY)?;
        }
    }
    Ok(flat)
}

/// A walk in progress. Only its template ever sees it.
struct Walk(RefCell<Trail>);

impl Object for Walk {
    fn kind(&self) -> &'static str {
        "walk"
    }
}

struct Trail {
    /// The items from the root down to the one being visited, as keys.
    ancestors: Record,
    /// At each depth, the items that are still to be visited.
    waiting: Vec<List>,
    nodes: List,
}

impl Trail {
    /// Takes the children of the item last given, and gives the next item.
    fn advance(&mut self, children: List) -> Result<Option<Value>> {
        self.waiting.push(children);
        while let Some(siblings) = self.waiting.last_mut() {
            match siblings.pop_front() {
                Some(item) if self.ancestors.get(&item, EQUALITY).is_some() => {}
                Some(item) => {
                    let node = record_of([("depth", self.ancestors.len().into()), ("value", item.clone())])?;
                    self.nodes.push(node.into())?;
                    self.ancestors.insert(item.clone(), Value::NULL, EQUALITY)?;
                    return Ok(Some(item));
                }
                None => {
                    self.waiting.pop();
                    self.ancestors.remove_last()?;
                }
            }
        }
        Ok(None)
    }
}

fn traverse(code: &mut Assembler) {
    code.need(2);
    let children_of = code.hold();
    code.word(step!(native!(|root: Value| {
        let trail = Trail { ancestors: Record::dictionary(), waiting: Vec::new(), nodes: List::new() };
        (List::from([root]), Value::object(Walk(trail.into())))
    })));
    let walk = code.hold();
    code.repeat(|code, done| {
        code.local(walk);
        code.word(step!(native!(advance)));
        code.jump_unless(&TRUTH, done);
        code.run(children_of, &RUN);
        code.need(1);
    });
    code.release(children_of);
}

/// Gives the next item and true, or all the nodes and false.
fn advance(Array(children): Array, walk: Value) -> Result<(Value, bool)> {
    let mut trail = walk.as_object::<Walk>().ok_or_else(|| Fault::wanted("a walk", &walk))?.0.borrow_mut();
    Ok(trail.advance(children)?.map_or_else(|| (trail.nodes.clone().into(), false), |item| (item, true)))
}

fn depth_of(node: &Value) -> Result<&Value> {
    let (record, field) = (item_as_record(node)?, "depth".into());
    operands::get(record, &field)?.ok_or_else(|| operands::missing_field(record, &field))
}

fn subtrees(Array(nodes): Array, Array(subroots): Array) -> Result<List> {
    let (mut distinct, mut first_positions) = (Keys::default(), Vec::new());
    for (position, node) in nodes.iter().enumerate() {
        first_positions.extend(distinct.add(node, EQUALITY)?.1.then_some(position));
    }
    List::try_collect(subroots.iter().map(|subroot| {
        let Some(start) = distinct.find(subroot, EQUALITY).map(|found| first_positions[found]) else {
            return Ok(List::new());
        };
        let mut end = start + 1;
        while end < nodes.len() && order::is_less(depth_of(subroot)?, depth_of(&nodes[end])?)? {
            end += 1;
        }
        List::collect([subroot].into_iter().chain(&nodes[start + 1..end]))
    }))
}
