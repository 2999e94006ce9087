//! Words that go through a sequence. Most treat each item as the queue would, so a word in the list runs.

use crate::assembly::Template;
use crate::quotations::DELIVER;
use crate::values::{Items, TRUTH};
use catena_engine::code::End;
use catena_engine::{Assembler, Body, Slot, native, step, words};
use catena_values::{List, Result, Text, Value};

words! {
    pub(crate) static TOPIC = "Loops over sequences";

    /// Runs a quotation on each item.
    "each" "seq p -> ...", "[ 1 2 ] [ 10 * ] each" => "10 20", Body::template(|code| with_quotation(code, each));
    /// As `each`.
    "foreach" "seq p -> ...", "'ab' [] foreach" => "'a' 'b'", Body::template(|code| with_quotation(code, each));
    /// As `each`, from the last item.
    "reverse-each" "seq p -> ...", "[ 1 2 ] [] reverse-each" => "2 1",
        Body::template(|code| with_quotation(code, |code, body| visit(code, End::Back, |_| {}, body)));
    /// The list of all that a quotation leaves for the items.
    "map" "seq p -> list", "[ 1 2 ] [ dup * ] map" => "[ 1 4 ]", Body::template(|code| with_quotation(code, map));
    /// Combines a starting value with each item.
    "foldl" "seq start p -> x", "[ 1 2 ] 10 [ - ] foldl" => "7", Body::template(|code| with_quotation(code, fold_left));
    /// As `foldl`.
    "reduce" "seq start p -> x", "[ 1 2 ] 10 [ + ] reduce" => "13", Body::template(|code| with_quotation(code, fold_left));
    /// Combines each item, from the last, with a starting value.
    "foldr" "seq start p -> x", "[ 1 2 ] 10 [ - ] foldr" => "9", Body::template(|code| with_quotation(code, fold_right));
    /// Combines the items from the first. Null if there are none.
    "fold" "seq p -> x", "[ 9 2 1 ] [ - ] fold" => "6", Body::template(|code| with_quotation(code, fold));
    /// As `fold`.
    "foldl1" "seq p -> x", "[] [ + ] foldl1" => "null", Body::template(|code| with_quotation(code, fold));
    /// Combines the items from the last. Null if there are none.
    "foldr1" "seq p -> x", "[ 9 2 1 ] [ - ] foldr1" => "8",
        Body::template(|code| with_quotation(code, |code, body| fold_from_item(code, End::Back, Value::NULL, body)));
    /// Does `map` with one quotation and `fold` with another.
    "map-reduce" "seq p q -> x", "[ 1 2 3 ] [ dup * ] [ + ] map-reduce" => "14", Body::template(map_reduce);
    /// The list of all that a quotation leaves for matching items of two lists.
    "zipwith" "a b p -> list", "[ 1 2 ] [ 10 20 30 ] [ + ] zipwith" => "[ 11 22 ]", Body::template(zip_with);
    /// Keeps the items that pass a test.
    "filter" "seq p -> seq", "[ 5 1 7 ] [ 3 > ] filter" => "[ 5 7 ]", Body::template(filter);
    /// Adds the items. 0 if there are none.
    "sum" "seq -> x", "[ 1 2 0.5 ] sum" => "3.5", Body::template(|code| total(code, Value::int(0), "+"));
    /// Multiplies the items. 1 if there are none.
    "product" "seq -> x", "[ 2 3 4 ] product" => "24", Body::template(|code| total(code, Value::int(1), "*"));
    /// The greatest item.
    "maximum" "seq -> x", "[ 2 9 4 ] maximum" => "9", Body::template(|code| total(code, Value::NULL, "max"));
    /// The least item.
    "minimum" "seq -> x", "[ 2 9 4 ] minimum" => "2", Body::template(|code| total(code, Value::NULL, "min"));
    /// The sum of the items' squares.
    "sum-of-squares" "list -> x", "[ 1 2 3 ] sum-of-squares" => "14", Body::template(|code| {
        map(code, &|code| code.words("dup *"));
        code.words("sum");
    });
    /// The square of the items' sum.
    "square-of-sum" "list -> x", "[ 1 2 3 ] square-of-sum" => "36", Body::template(|code| code.words("sum dup *"));
    /// The sum of the products of matching items.
    "dot" "a b -> x", "[ 1 2 ] [ 10 20 ] dot" => "50", Body::template(|code| {
        zip(code, &|code| code.words("*"));
        code.words("sum");
    });
}

type Step<'a> = &'a dyn Fn(&mut Assembler);

/// `quotation →` Assembles a loop whose body runs the quotation.
fn with_quotation(code: &mut Assembler, assemble: fn(&mut Assembler, Step<'_>)) {
    let quotation = code.hold();
    assemble(code, &|code| code.apply(quotation));
    code.release(quotation);
}

fn hold_items(code: &mut Assembler) -> Slot {
    code.word(step!(native!(|Items(items)| items).passes_lists()));
    code.hold()
}

/// `seq →` Does `start`, and then delivers each item and does `body`.
fn visit(code: &mut Assembler, from: End, start: impl FnOnce(&mut Assembler), body: Step<'_>) {
    let items = hold_items(code);
    start(code);
    code.repeat(|code, exit| {
        code.next(items, from, exit);
        code.word(&DELIVER);
        body(code);
    });
    code.release(items);
}

fn each(code: &mut Assembler, body: Step<'_>) {
    visit(code, End::Front, |_| {}, body);
}

fn map(code: &mut Assembler, body: Step<'_>) {
    visit(code, End::Front, |code| code.words("("), body);
    code.words(")");
}

fn fold_left(code: &mut Assembler, body: Step<'_>) {
    code.words("swap");
    each(code, body);
}

fn fold_right(code: &mut Assembler, body: Step<'_>) {
    code.words("swap");
    visit(code, End::Back, |_| {}, &|code| {
        code.words("swap");
        body(code);
    });
}

fn fold(code: &mut Assembler, body: Step<'_>) {
    fold_from_item(code, End::Front, Value::NULL, body);
}

fn fold_from_item(code: &mut Assembler, from: End, of_nothing: Value, body: Step<'_>) {
    let (items, empty, end) = (hold_items(code), code.label(), code.label());
    code.next(items, from, empty);
    code.word(&DELIVER);
    code.unhold();
    code.words("swap");
    if from == End::Back {
        fold_right(code, body)
    } else {
        fold_left(code, body)
    }
    code.jump(end);
    code.place(empty);
    code.release(items);
    code.push(of_nothing);
    code.place(end);
}

fn total(code: &mut Assembler, of_nothing: Value, word: &str) {
    fold_from_item(code, End::Front, of_nothing, &|code| code.words(word));
}

fn map_reduce(code: &mut Assembler) {
    code.hold();
    code.words("map");
    code.unhold();
    code.words("fold");
}

fn zip_with(code: &mut Assembler) {
    with_quotation(code, zip);
}

fn zip(code: &mut Assembler, body: Step<'_>) {
    code.word(step!(native!(|a: List, b: List| (a.part(0..b.len()), b))));
    let (seconds, firsts) = (code.hold(), code.hold());
    code.words("(");
    code.repeat(|code, exit| {
        for items in [firsts, seconds] {
            code.next(items, End::Front, exit);
            code.word(&DELIVER);
        }
        body(code);
    });
    code.release(seconds);
    code.words(")");
}

fn filter(code: &mut Assembler) {
    let test = code.hold();
    code.word(step!(native!(|sequence: Value| (sequence.clone(), sequence.as_text().is_some()))));
    let (_, kept, items) = (code.hold(), code.hold_list(), hold_items(code));
    code.for_each(items, |code| {
        code.words("dup");
        code.apply(test);
        code.either(&TRUTH, |code| code.gather(kept), |code| code.words("drop"));
    });
    code.release(items);
    code.unhold();
    code.unhold();
    code.word(step!(native!(as_sequence)));
    code.release(test);
}

/// The items as a list, or the characters as a string.
pub(super) fn as_sequence(items: List, is_string: bool) -> Result<Value> {
    if !is_string {
        return Ok(items.into());
    }
    let mut string = Text::default();
    items.iter().filter_map(Value::as_str).try_for_each(|character| string.push_str(character))?;
    Ok(string.into())
}
