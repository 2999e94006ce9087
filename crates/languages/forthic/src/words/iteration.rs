//! Words that run code for each item of a container. They are loops in bytecode, so literal code is inlined.

use crate::code::{self, RUN};
use crate::kernels;
use crate::operands::{Array, Container, Integer, TRUTH};
use catena_engine::Fast;
use catena_engine::code::Unary;
use catena_engine::{Assembler, Body, Slot, Word, native, step, words};
use catena_values::{List, Record, Result, Value};

words! {
    pub(crate) static TOPIC = "Iteration";

    /// Replaces each value by what the code makes of it.
    "MAP" "container code -- container", "[1 2 3] '10 *' MAP" => "[10 20 30]", Body::template(|code| map(code, Pushes::Value))
        .on_tables(2, |batch| kernels::iteration::map(batch, Pushes::Value));
    /// As `MAP`, but the code gets the index or key beneath the value.
    "MAP-w/KEY" "container code -- container", "[5 5] '+' MAP-w/KEY" => "[5 6]", Body::template(|code| map(code, Pushes::KeyAndValue))
        .on_tables(2, |batch| kernels::iteration::map(batch, Pushes::KeyAndValue));
    /// Keeps the values for which the code gives something truthy.
    "SELECT" "container code -- container", "[1 5 2] '3 <' SELECT" => "[1 2]", Body::template(|code| select(code, Pushes::Value))
        .on_tables(2, |batch| kernels::iteration::select(batch, Pushes::Value));
    /// As `SELECT`, but the code gets the index or key beneath the value.
    "SELECT-w/KEY" "container code -- container",
        "[0 5 2] '==' SELECT-w/KEY" => "[0 2]", Body::template(|code| select(code, Pushes::KeyAndValue))
        .on_tables(2, |batch| kernels::iteration::select(batch, Pushes::KeyAndValue));
    /// Pushes each value and runs the code.
    "FOREACH" "container code -- ?", "0 [1 2 3] '+' FOREACH" => "6", Body::template(|code| for_each(code, Pushes::Value));
    /// As `FOREACH`, but the code gets the index or key beneath the value.
    "FOREACH-w/KEY" "container code -- ?",
        "['a' 'b'] 'CONCAT' FOREACH-w/KEY" => "'0a' '1b'", Body::template(|code| for_each(code, Pushes::KeyAndValue));
    /// As `FOREACH`, but errors are caught. Leaves NULL or the error for each item.
    "FOREACH>ERRORS" "container code -- ? errors",
        "['1' 'x'] '>INT' FOREACH>ERRORS '>BOOL' MAP" => "1 [FALSE TRUE]", Body::template(|code| catch_each(code, Pushes::Value));
    /// As `FOREACH>ERRORS`, but the code gets the index or key beneath the value.
    "FOREACH-w/KEY>ERRORS" "container code -- ? errors",
        "[7] '+' FOREACH-w/KEY>ERRORS" => "7 [NULL]", Body::template(|code| catch_each(code, Pushes::KeyAndValue));
    /// Runs the code on each item, `on_error` on one that fails and its error, and `done` unless `stop` ends it early.
    "PROCESS-ITEMS" "array code stop on_error done -- ?",
        "['1' 'x'] '>INT' 'FALSE' 'POP' '0' PROCESS-ITEMS" => "1 'x' 0", Body::template(process_items);
    /// Folds the values into one: the code gets the result so far and the next value.
    "REDUCE" "container initial code -- value", "[2 3 4] 1 '*' REDUCE" => "24", Body::template(reduce)
        .on_tables(3, kernels::iteration::reduce);
    /// Combines the matching values of two containers by the code.
    "ZIP-WITH" "container container code -- container", "[1 2] [10 20] '+' ZIP-WITH" => "[11 22]", Body::template(zip_with);
    /// Runs the code so many times, each time on the last result, and keeps every result.
    "<REPEAT" "item code n -- item ...", "3 '10 *' 2 <REPEAT" => "3 30 300", Body::template(repeat);
}

/// What the code gets for each entry of a container.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pushes {
    Value,
    KeyAndValue,
}

static DUP: Word = Word::step(Body::shuffle("a", "aa"));
static POP: Word = Word::step(Body::shuffle("a", ""));
static VALUES: Word = Word::step(native!(Container::into_values).passes_lists());

/// `container →` Pushes each value, or each key and value, and does `body`.
pub(super) fn visit(code: &mut Assembler, pushes: Pushes, body: impl FnOnce(&mut Assembler)) {
    if pushes == Pushes::Value {
        code.word(&VALUES);
        let values = code.hold();
        code.for_each(values, body);
        return code.release(values);
    }
    // An array's keys are counted rather than made.
    code.word(step!(native!(|container: Container| {
        let keys = if let Container::Record(record) = &container { Some(record.keys().clone()) } else { None };
        Ok((keys, container.into_values()?))
    })));
    let (values, keys, position) = (code.hold(), code.hold(), code.hold_value(0_i64));
    code.for_each(values, |code| {
        code.count_up(position);
        code.local(keys);
        code.word(step!(native!(|keys: Value| keys.is_null()).fast(Fast::Unary(Unary::IsNull))));
        code.unless(&TRUTH, |code| {
            code.local(keys);
            code.word(step!(native!(|position: i64, keys: List| keys.item(position as usize))));
        });
        code.word(step!(Body::shuffle("ab", "ba")));
        body(code);
    });
    code.release(values);
}

/// `array array →` Pushes each item of the first and the one of the second at the same place, and does `body`.
fn visit_pairs(code: &mut Assembler, body: impl FnOnce(&mut Assembler)) {
    let (seconds, firsts) = (code.hold(), code.hold());
    code.for_each_pair(firsts, seconds, body);
    code.release(seconds);
}

/// `container → array` of what the code in the slot makes of each value.
pub(crate) fn map_to_array(code: &mut Assembler, function: Slot) {
    gather_results(code, function, |code, body| visit(code, Pushes::Value, body));
}

/// `container → array` of what the code in the slot leaves each time that `visit` has pushed its operands.
pub(super) fn gather_results(
    code: &mut Assembler,
    function: Slot,
    visit: impl FnOnce(&mut Assembler, &dyn Fn(&mut Assembler)),
) {
    code.word(step!(native!(|container: Value| {
        List::with_capacity(container.size().unwrap_or(0)).map(|room| (container, room))
    })));
    let results = code.hold();
    visit(code, &|code| {
        code.run(function, &RUN);
        code.gather(results);
    });
    code.unhold();
}

/// `container → container shape`. The shape is all that is needed to give new values the container's form.
static NOTE_SHAPE: Word = Word::step(native!(|container: Value| {
    let shape = if container.as_list().is_some() { List::new().into() } else { container.clone() };
    (container, shape)
}));

/// `values shape → container`
static TAKE_SHAPE: Word = Word::step(native!(|values: List, shape: Value| match shape.as_record() {
    Some(record) => Record::from_values(record.table().clone(), values).into(),
    None if values.is_empty() => shape,
    None => Value::from(values),
}));

fn map(code: &mut Assembler, pushes: Pushes) {
    code.need(2);
    let function = code.hold();
    keeping_shape(code, |code| gather_results(code, function, |code, body| visit(code, pushes, body)));
    code.release(function);
}

/// `container → container`, where `body` turns the container into an array of its new values.
fn keeping_shape(code: &mut Assembler, body: impl FnOnce(&mut Assembler)) {
    code.word(&NOTE_SHAPE);
    code.hold();
    body(code);
    code.unhold();
    code.word(&TAKE_SHAPE);
}

fn select(code: &mut Assembler, pushes: Pushes) {
    code.need(2);
    let test = code.hold();
    code.word(&NOTE_SHAPE);
    let shape = code.hold();
    code.local(shape);
    code.word(step!(native!(|shape: Value| shape.as_record().is_some())));
    let (is_record, kept, position) = (code.hold(), code.hold_list(), code.hold_value(0_i64));
    // An array's items are kept or dropped as they go by, while they are in the processor's cache.
    visit(code, pushes, |code| {
        code.word(&DUP);
        let item = code.hold();
        code.run(test, &RUN);
        code.when(&TRUTH, |code| {
            code.local(is_record);
            code.either(&TRUTH, |code| code.local(position), |code| code.local(item));
            code.gather(kept);
        });
        code.release(item);
        code.count_up(position);
        code.word(&POP);
    });
    code.release(position);
    code.unhold();
    code.release(is_record);
    code.unhold();
    code.word(step!(native!(selected)));
    code.release(test);
}

/// `kept` is the items of an array, or positions in a record.
fn selected(kept: List, shape: Value) -> Result<Value> {
    match shape.into_record() {
        Ok(record) => {
            Container::Record(record).pick(kept.iter().map(|position| position.as_int().unwrap_or(0) as usize))
        }
        Err(shape) => Ok(if kept.is_empty() { shape } else { kept.into() }),
    }
}

fn for_each(code: &mut Assembler, pushes: Pushes) {
    code.need(2);
    let action = code.hold();
    visit(code, pushes, |code| code.run(action, &RUN));
    code.release(action);
}

fn catch_each(code: &mut Assembler, pushes: Pushes) {
    code.need(2);
    let (action, errors) = (code.hold(), code.hold_list());
    visit(code, pushes, |code| {
        code::attempt(code, code::catch, |code| code.run(action, &RUN), |code| code.push(Value::NULL), |_| {});
        code.gather(errors);
    });
    code.unhold();
    code.release(action);
}

fn process_items(code: &mut Assembler) {
    code.need(5);
    let [done, on_error, stop, action] = [(); 4].map(|()| code.hold());
    code.word(step!(native!(|Array(items)| items)));
    let (items, stopped) = (code.hold(), code.label());
    code.for_each(items, |code| {
        code.word(&DUP);
        let item = code.hold();
        let report = |code: &mut Assembler| {
            code.local(item);
            code.word(step!(Body::shuffle("ab", "ba")));
            code.run(on_error, &RUN);
        };
        code::attempt(code, code::catch, |code| code.run(action, &RUN), |_| {}, report);
        code.release(item);
        code.run(stop, &RUN);
        code.jump_if(&TRUTH, stopped);
    });
    code.run(done, &RUN);
    code.place(stopped);
    code.release(done);
}

fn reduce(code: &mut Assembler) {
    code.need(3);
    let function = code.hold();
    code.word(step!(native!(|container: Container, initial: Value| container.into_values().map(|all| (initial, all)))));
    let values = code.hold();
    code.for_each(values, |code| code.run(function, &RUN));
    code.need(1);
    code.release(function);
}

fn zip_with(code: &mut Assembler) {
    code.need(3);
    let function = code.hold();
    code.word(step!(native!(super::sets::line_up)));
    let seconds = code.hold();
    keeping_shape(code, |code| {
        gather_results(code, function, |code, body| {
            code.word(&VALUES);
            code.take_local(seconds);
            visit_pairs(code, body);
        });
    });
    code.release(function);
}

fn repeat(code: &mut Assembler) {
    code.need(2);
    let (count, function) = (code.hold(), code.hold());
    code.local(count);
    code.word(step!(native!(|Integer(count)| count).pure()));
    let left = code.hold();
    code.times(left, |code| {
        code.word(&DUP);
        code.hold();
        code.run(function, &RUN);
        code.need(1);
        code.unhold();
        code.word(step!(Body::shuffle("ab", "ba")));
    });
    code.release(count);
}
