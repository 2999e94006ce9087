//! Operators that call a line for each item. The compiler pushes the program's number before each.

use super::iterators::NEW_POSITIONS;
use crate::program;
use crate::values::Items;
use catena_engine::code::End;
use catena_engine::code::Truth;
use catena_engine::{Assembler, Body, Quotation, Slot, Word, native, step, words};
use catena_values::Fault;

words! {
    pub(crate) static TOPIC = "Higher-order operators";

    /// The list of what a line makes of each item.
    "Ṁ" "xs line → list", "2*\n3┅0ṀΣ" => "12", Body::template(|code| gathering(code, 1, map));
    /// The items for which a line does not give 0.
    "Ḟ" "xs line → list", "p\n6┅0ḞΣ" => "10", Body::template(|code| gathering(code, 1, |code, run| sift(code, run, false)));
    /// The items, with an empty string for each for which a line gives 0.
    "Ċ" "xs line → list", "p\n2┅0Ċ" => "Ø2ạ", Body::template(|code| gathering(code, 1, |code, run| sift(code, run, true)));
    /// Folds the items into a starting value, from the last. The line gets an item and the result so far.
    "Ṙ" "xs start line → a", "c\n3┅\"\"0Ṙ" => "\"123\"", Body::template(reduce);
    /// The starting value and each later result of folding the items into it, from the first.
    "Ṡ" "xs start line → list", "+\n3┅0 0Ṡ" => "6 3 1 0 4Ḷ", Body::template(|code| gathering(code, 2, scan));
    /// The list of what a line makes of matching items, to the end of the shorter.
    "Ż" "xs ys line → list", "*\n2┅5┅0Ż" => "4 1 2Ḷ", Body::template(|code| gathering(code, 2, zip));
}

static IS_NOT_ZERO: Truth = Truth { of_integers: true, test: |value| Ok(value.as_int() != Some(0)) };
static RUN: Word = Word::step(Body::run(|_, function| {
    function.as_object::<Quotation>().cloned().ok_or_else(|| Fault::wanted("a line", function))
}));
static DUP: Word = Word::step(Body::shuffle("a", "aa"));
static SWAP: Word = Word::step(Body::shuffle("ab", "ba"));

/// What one run of an operator holds.
struct Run {
    function: Slot,
    positions: Slot,
    results: Slot,
}

impl Run {
    /// `line program →`
    fn start(code: &mut Assembler, parameters: i64) -> Run {
        code.push(parameters);
        code.word(step!(native!(program::function).pure()));
        let function = code.hold();
        code.word(&NEW_POSITIONS);
        Run { function, positions: code.hold(), results: code.hold_list() }
    }

    fn call(&self, code: &mut Assembler) {
        code.local(self.positions);
        code.run(self.function, &RUN);
    }
}

fn hold_items(code: &mut Assembler) -> Slot {
    code.word(step!(native!(|Items(items)| items).passes_lists()));
    code.hold()
}

/// Does a loop that gathers into the run's results, and pushes those.
fn gathering(code: &mut Assembler, parameters: i64, body: fn(&mut Assembler, &Run)) {
    let run = Run::start(code, parameters);
    body(code, &run);
    code.take_local(run.results);
    code.release_all();
}

fn map(code: &mut Assembler, run: &Run) {
    let items = hold_items(code);
    code.for_each(items, |code| {
        run.call(code);
        code.gather(run.results);
    });
}

fn sift(code: &mut Assembler, run: &Run, leaves_blanks: bool) {
    let items = hold_items(code);
    code.for_each(items, |code| {
        code.word(&DUP);
        let item = code.hold();
        run.call(code);
        let keep = |code: &mut Assembler| {
            code.unhold();
            code.gather(run.results);
        };
        code.either(&IS_NOT_ZERO, keep, |code| {
            code.release(item);
            if leaves_blanks {
                code.push("");
                code.gather(run.results);
            }
        });
    });
}

fn reduce(code: &mut Assembler) {
    let run = Run::start(code, 2);
    code.word(&SWAP);
    let items = hold_items(code);
    code.repeat(|code, exit| {
        code.next(items, End::Back, exit);
        code.word(&SWAP);
        run.call(code);
    });
    code.need(1);
    code.release_all();
}

fn scan(code: &mut Assembler, run: &Run) {
    code.word(&SWAP);
    let items = hold_items(code);
    code.repeat(|code, exit| {
        code.word(&DUP);
        code.gather(run.results);
        code.next(items, End::Front, exit);
        code.word(&SWAP);
        run.call(code);
    });
    code.word(step!(Body::shuffle("a", "")));
}

fn zip(code: &mut Assembler, run: &Run) {
    code.word(step!(native!(|Items(xs), Items(ys)| (xs, ys))));
    let (seconds, firsts) = (code.hold(), code.hold());
    code.for_each_pair(firsts, seconds, |code| {
        run.call(code);
        code.gather(run.results);
    });
}
