//! Words that sort values into groups.

use super::iteration::{Pushes, gather_results, visit};
use crate::kernels;
use crate::operands::{self, Array, Container, EQUALITY, item_as_record, record_of};
use crate::order;
use catena_engine::{Assembler, Body, Operand, Word, native, step, words};
use catena_toolbox::strings;
use catena_values::limits::Pace;
use catena_values::{Keys, List, Record, Result, Text, Value};

words! {
    pub(crate) static TOPIC = "Grouping";

    /// Groups the values by what the code gives for each.
    "GROUP-BY" "container code -- groups", "[1 2 3] '2 MOD' GROUP-BY" => "[[1 [1 3]] [0 [2]]] REC",
        Body::template(|code| by_code(code, Pushes::Value, &GROUP))
        .on_tables(2, |batch| kernels::iteration::group_by(batch, Pushes::Value));
    /// As `GROUP-BY`, but the code gets the index or key beneath the value.
    "GROUP-BY-w/KEY" "container code -- groups", "['a' 'b' 'c'] 'POP 2 MOD' GROUP-BY-w/KEY VALUES" => "[['a' 'c'] ['b']]",
        Body::template(|code| by_code(code, Pushes::KeyAndValue, &GROUP))
        .on_tables(2, |batch| kernels::iteration::group_by(batch, Pushes::KeyAndValue));
    /// Groups records by a field. One whose field is an array goes under each of its items.
    "GROUP-BY-FIELD" "records field -- groups",
        "[[['k' 'a']] REC DUP] 'k' GROUP-BY-FIELD 'LENGTH' MAP" => "[['a' 2]] REC", native!(group_by_field)
        .on_tables(2, kernels::records::group_by_field);
    /// Files each record under the value of a field. The last of each value stays.
    "BY-FIELD" "records field -- record", "[[['id' 7]] REC] 'id' BY-FIELD KEYS" => "[7]", native!(by_field)
        .on_tables(2, kernels::records::by_field);
    /// Files each item under every string that the code gives for it, in lower case.
    "INDEX" "array code -- groups", "['A b' 'B'] 'NULL SPLIT' INDEX" => "[['a' ['A b']] ['b' ['A b' 'B']]] REC",
        Body::template(index);
    /// Counts, for each breakpoint, the records whose field is at most that.
    "CUMULATIVE-DIST" "records field breakpoints -- summary",
        "[[['n' 1]] REC [['n' 8]] REC] 'n' [5 10] CUMULATIVE-DIST 'breakpoint_counts' REC@" => "[1 2]", native!(distribution);
}

#[derive(Default)]
struct Groups {
    keys: Keys,
    members: Vec<List>,
    pace: Pace,
}

impl Groups {
    #[inline]
    fn add(&mut self, key: &Value, member: Value) -> Result<()> {
        self.pace.tick()?;
        let (position, is_new) = self.keys.add(operands::key(key)?, EQUALITY)?;
        if is_new {
            self.members.push(List::new());
        }
        self.members[position].push(member)
    }

    fn finish(self) -> Record {
        Record::from_values(self.keys, self.members.into_iter().map(Value::from))
    }
}

/// `keys container → groups`
static GROUP: Word = Word::step(native!(|keys: List, container: Container| {
    let mut groups = Groups::default();
    keys.iter().zip(container.into_values()?).try_for_each(|(key, member)| groups.add(key, member))?;
    Ok(groups.finish())
}));

/// Runs the code for each value, and then `group` on the results and the container.
fn by_code(code: &mut Assembler, pushes: Pushes, group: &'static Word) {
    code.need(2);
    let key_of = code.hold();
    code.word(step!(Body::shuffle("a", "aa")));
    code.hold();
    gather_results(code, key_of, |code, body| visit(code, pushes, body));
    code.unhold();
    code.word(group);
    code.release(key_of);
}

fn index(code: &mut Assembler) {
    code.word(step!(native!(|items: Value, code: Value| Array::from_value(items.clone()).map(|_| (items, code)))));
    by_code(code, Pushes::Value, step!(native!(group_by_labels)));
}

fn group_by_labels(labels: List, items: Option<Array>) -> Result<Option<Record>> {
    let Some(Array(items)) = items else { return Ok(None) };
    let mut groups = Groups::default();
    for (labels, item) in labels.into_iter().zip(items) {
        for label in Array::from_value(labels)?.0 {
            groups.add(&strings::to_lower(&Text::from_value(label)?).into(), item.clone())?;
        }
    }
    Ok(Some(groups.finish()))
}

/// The field of an item that is a record. Null if it lacks the field.
#[inline]
fn field_of(item: &Value, field: &Value) -> Result<Value> {
    if let Some(value) = item.deferred_field(field)? {
        return Ok(value);
    }
    Ok(operands::get(item_as_record(item)?, field)?.cloned().unwrap_or_default())
}

fn group_by_field(container: Container, field: Value) -> Result<Record> {
    let mut groups = Groups::default();
    for item in container.into_values()? {
        let key = if item.is_null() { Value::NULL } else { field_of(&item, &field)? };
        match key.as_list() {
            Some(keys) => keys.iter().try_for_each(|key| groups.add(key, item.clone()))?,
            None => groups.add(&key, item)?,
        }
    }
    Ok(groups.finish())
}

fn by_field(container: Container, field: Value) -> Result<Record> {
    let mut filed = Record::dictionary();
    for item in container.into_values()? {
        operands::insert(&mut filed, &field_of(&item, &field)?, item)?;
    }
    Ok(filed)
}

/// Added to the number of breakpoints, the index of a record that is beyond them all.
const BEYOND: usize = 1000;

fn distribution(Array(records): Array, field: Value, Array(breakpoints): Array) -> Result<Record> {
    let ascending = order::sorted(&breakpoints)?;
    let (mut indexes, mut counts) = (List::new(), vec![0_usize; breakpoints.len()]);
    for record in &records {
        catena_values::limits::check()?;
        let (value, mut index) = (field_of(record, &field)?, None);
        for (rank, position) in ascending.iter().enumerate().filter(|_| !value.is_null()) {
            if order::compare(&value, &breakpoints[*position])?.is_some_and(|order| order.is_le()) {
                index = Some(rank);
                counts[rank..].iter_mut().for_each(|count| *count += 1);
                break;
            }
        }
        indexes.push(index.unwrap_or(breakpoints.len() + BEYOND).into())?;
    }
    let percentages = List::collect(counts.iter().map(|count| *count as f64 / records.len().max(1) as f64 * 100.0))?;
    record_of([
        ("records", records.into()),
        ("field", field),
        ("breakpoints", breakpoints.into()),
        ("record_breakpoint_indexes", indexes.into()),
        ("breakpoint_counts", List::collect(counts)?.into()),
        ("breakpoint_pcts", percentages.into()),
    ])
}
