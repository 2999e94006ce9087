//! Words that run a function for each item of a list.

use super::lists::{FAR_END, HEAD};
use crate::functions::{Template, composed};
use crate::values::TRUTH;
use catena_engine::code::End;
use catena_engine::{Assembler, Body, Label, Slot, native, step, words};
use catena_values::List;

words! {
    pub(crate) static TOPIC = "Loops over lists";

    /// Runs a function on each item, from the head.
    "for_each" "('A list ('A var -> 'A) -> 'A)", "(1, 2, 3) [] for_each" => "3 2 1", Body::template(for_each);
    /// Combines a starting value with each item, from the head.
    "fold" "(list 'a ('a 'b -> 'a) -> 'a)", "(\"a\", \"b\") \">\" [add] fold" => "\">ba\"", Body::template(|code| fold(code, HEAD));
    /// Combines a starting value with each item, from the far end.
    "rfold" "(list 'a ('a 'b -> 'a) -> 'a)", "(\"a\", \"b\") \">\" [add] rfold" => "\">ab\"", Body::template(|code| fold(code, FAR_END));
    /// Replaces each item by what a function makes of it.
    "map" "(list ('a -> 'b) -> list)", "(1, 2, 3) [sqr] map" => "(1, 4, 9)", composed!("rmap rev");
    /// As `map`, but the results are in reverse.
    "rmap" "(list ('a -> 'b) -> list)", "(1, 2, 3) [sqr] rmap" => "(9, 4, 1)", Body::template(|code| map(code, HEAD));
    /// Keeps the items that pass a test.
    "filter" "(list ('a -> bool) -> list)", "(5, 1, 7) [3 gt] filter" => "(5, 7)", Body::template(|code| sift(code, false));
    /// The items that pass a test, and above them those that fail.
    "split" "(list ('a -> bool) -> list list)", "(5, 1, 7) [3 gt] split" => "(5, 7) (1)", Body::template(|code| sift(code, true));
    /// How many items in a row, from the head, pass a test. The list stays.
    "count_while" "(list ('a -> bool) -> list int)", "(5, 1, 7) [3 gt] count_while" => "(5, 1, 7) 1", Body::template(count_while);
    /// The items from the head up to the first that fails a test.
    "take_while" "(list ('a -> bool) -> list)", "(5, 1, 7) [3 gt] take_while" => "(7)", composed!("count_while take");
    /// The items from the first that fails a test on.
    "drop_while" "(list ('a -> bool) -> list)", "(5, 1, 7) [3 gt] drop_while" => "(5, 1)", composed!("count_while drop");
    /// A value and those that a step makes from it, for as long as they pass a test.
    "gen" "('a ('a -> 'a) ('a -> bool) -> list)", "1 [3 mul] [30 lt] gen" => "(1, 3, 9, 27)", Body::template(generate);
    /// Writes each item of a list, which stays, on a line, from the head.
    "print_list" "(list ~> list)", "(1, 2) print_list" => "(1, 2)", Body::template(print_list);
}

fn hold_items(code: &mut Assembler) -> Slot {
    code.words("as_list");
    code.hold()
}

/// Pushes each item of the list in the slot and does `body`, which may leave the loop by the label.
fn visit(code: &mut Assembler, items: Slot, from: End, body: impl FnOnce(&mut Assembler, Label)) {
    code.repeat(|code, exit| {
        code.next(items, from, exit);
        body(code, exit);
    });
}

fn for_each(code: &mut Assembler) {
    let (function, items) = (code.hold_function(), hold_items(code));
    visit(code, items, HEAD, |code, _| code.apply(function));
    code.release(function);
}

fn fold(code: &mut Assembler, from: End) {
    let function = code.hold_function();
    code.words("swap");
    let items = hold_items(code);
    visit(code, items, from, |code, _| code.apply(function));
    code.release(function);
}

/// `list → list room`, an empty list with room for as many items.
fn make_room(code: &mut Assembler) -> Slot {
    code.word(step!(native!(|list: List| List::with_capacity(list.len()).map(|room| (list, room)))));
    code.hold()
}

/// The results are gathered in the order in which they are made.
pub(super) fn map(code: &mut Assembler, from: End) {
    let (function, results, items) = (code.hold_function(), make_room(code), code.hold());
    visit(code, items, from, |code, _| {
        code.apply(function);
        code.gather(results);
    });
    code.release(items);
    code.unhold();
    code.release(function);
}

fn sift(code: &mut Assembler, keeps_failures: bool) {
    let test = code.hold_function();
    let (failed, passed, items) = (keeps_failures.then(|| code.hold_list()), code.hold_list(), hold_items(code));
    visit(code, items, FAR_END, |code, _| {
        code.words("dup");
        code.apply(test);
        let reject =
            |code: &mut Assembler| if let Some(failed) = failed { code.gather(failed) } else { code.words("pop") };
        code.either(&TRUTH, |code| code.gather(passed), reject);
    });
    code.release(items);
    code.unhold();
    failed.into_iter().for_each(|_| code.unhold());
    code.release(test);
}

fn count_while(code: &mut Assembler) {
    let (test, count) = (code.hold_function(), code.hold_value(0_i64));
    code.words("dup");
    let items = hold_items(code);
    visit(code, items, HEAD, |code, exit| {
        code.apply(test);
        code.jump_unless(&TRUTH, exit);
        code.count_up(count);
        code.words("pop");
    });
    code.release(items);
    code.unhold();
    code.release(test);
}

fn generate(code: &mut Assembler) {
    let (test, step, results) = (code.hold_function(), code.hold_function(), code.hold_list());
    code.repeat(|code, exit| {
        code.words("dup");
        code.apply(test);
        code.jump_unless(&TRUTH, exit);
        code.words("dup");
        code.gather(results);
        code.apply(step);
    });
    code.words("pop");
    code.unhold();
    code.release(test);
}

fn print_list(code: &mut Assembler) {
    code.words("dup");
    let items = hold_items(code);
    visit(code, items, HEAD, |code, _| code.words("writeln"));
    code.release(items);
}
