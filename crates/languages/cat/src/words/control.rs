//! Conditionals, loops and recursion.

use crate::functions::{Template, composed};
use crate::values::{Count, TRUTH};
use catena_engine::code::End;
use catena_engine::code::{Label, Truth};
use catena_engine::{Assembler, Body, Slot, native, step, words};
use catena_values::limits::MAX_DEPTH;
use catena_values::{Fault, List, Result};

words! {
    pub(crate) static TOPIC = "Control";

    /// Runs the first function if the bool is true, and else the second.
    "if" "('A bool ('A -> 'B) ('A -> 'B) -> 'B)", "3 4 lt [\"up\"] [\"down\"] if" => "\"up\"", Body::template(choose);
    /// Runs the top function, and then the other if that gave true.
    "if_pred" "('A ('A -> 'A) ('A -> 'A bool) -> 'A)", "-3 [neg] [dup ltz] if_pred" => "3", Body::template(if_test);
    /// Runs a function on a value if that equals the top one.
    "ifeq" "('A 'a ('A 'a -> 'A 'a) 'a -> 'A 'a)", "4 [inc] 4 ifeq" => "5", Body::template(|code| if_compared(code, "is_eq"));
    /// Runs a function on a value unless that equals the top one.
    "ifneq" "('A 'a ('A 'a -> 'A 'a) 'a -> 'A 'a)", "4 [inc] 4 ifneq" => "4", Body::template(|code| if_compared(code, "is_neq"));
    /// Runs a function on an int if that is 0.
    "ifeqz" "('A int ('A int -> 'A int) -> 'A int)", "0 [inc] ifeqz" => "1", composed!(0_i64, "ifeq");
    /// Runs a function on an int unless that is 0.
    "ifneqz" "('A int ('A int -> 'A int) -> 'A int)", "0 [inc] ifneqz" => "0", composed!(0_i64, "ifneq");
    /// Runs the lower function for as long as the top one gives true.
    "while" "('A ('A -> 'A) ('A -> 'A bool) -> 'A)", "3 [sqr] [dup 50 lt] while" => "81", Body::template(|code| test_loop(code, Assembler::jump_unless));
    /// Runs the lower function for as long as the top one gives false.
    "whilen" "('A ('A -> 'A) ('A -> 'A bool) -> 'A)", "3 [sqr] [dup 50 gt] whilen" => "81",
        Body::template(|code| test_loop(code, Assembler::jump_if));
    /// Runs a function until the list on top is empty, and drops that.
    "whilene" "('A list ('A list -> 'A list) -> 'A)", "(1, 2) [uncons swap] whilene" => "2 1", Body::template(|code| until(code, "empty"));
    /// Runs a function until the int on top is 0, and drops that.
    "whilenz" "('A int ('A int -> 'A int) -> 'A)", "3 [dup dec] whilenz" => "3 2 1", Body::template(|code| until(code, "eqz"));
    /// Runs a function so many times.
    "repeat" "('A ('A -> 'A) int -> 'A)", "2 [sqr] 3 repeat" => "256", Body::template(|code| counted(code, |_, _, _| {}));
    /// Runs a function on 0, 1 and so on, so many times.
    "for" "('A ('A int -> 'A) int -> 'A)", "0 [add] 5 for" => "10", Body::template(|code| counted(code, |code, _, up| code.count_up(up)));
    /// Runs a function on each int from this one down to 1.
    "rfor" "('A ('A int -> 'A) int -> 'A)", "1 [mul] 5 rfor" => "120", Body::template(count_down);
    /// Divides and conquers, given a test, a base case, a function that divides and one that combines.
    "bin_rec" "('A 'a ('B 'a -> 'B 'a bool) ('B 'a -> 'B 'b) ('B 'a -> 'C 'a 'a) ('C 'b 'b -> 'B 'b) -> 'A 'b)",
        "10 [dup 2 lt] [] [dec dup dec] [add] bin_rec" => "55", Body::template(|code| divide_and_conquer(code, true));
}

fn choose(code: &mut Assembler) {
    let (otherwise, then) = (code.hold_function(), code.hold_function());
    let run = |code: &mut Assembler, chosen| {
        code.local(chosen);
        code.release(otherwise);
        code.words("apply");
    };
    code.either(&TRUTH, |code| run(code, then), |code| run(code, otherwise));
}

/// `bool →` Runs the function in the slot if it is true, and lets go of the slot.
fn run_if(code: &mut Assembler, function: Slot) {
    let run = |code: &mut Assembler| {
        code.local(function);
        code.release(function);
        code.words("apply");
    };
    code.either(&TRUTH, run, |code| code.release(function));
}

fn if_test(code: &mut Assembler) {
    code.words("swap");
    let function = code.hold_function();
    code.words("apply");
    run_if(code, function);
}

fn if_compared(code: &mut Assembler, comparison: &str) {
    code.words("swap");
    let function = code.hold_function();
    code.words(comparison);
    run_if(code, function);
}

fn test_loop(code: &mut Assembler, leave: fn(&mut Assembler, &'static Truth, Label)) {
    let (test, body) = (code.hold_function(), code.hold_function());
    code.repeat(|code, exit| {
        code.apply(test);
        leave(code, &TRUTH, exit);
        code.apply(body);
    });
    code.release(test);
}

fn until(code: &mut Assembler, test: &str) {
    let body = code.hold_function();
    code.repeat(|code, exit| {
        code.words(test);
        code.jump_if(&TRUTH, exit);
        code.apply(body);
    });
    code.release(body);
    code.words("pop");
}

/// `function count →` Before each run, `prepare` gets the rounds left after it, and a counter from 0.
fn counted(code: &mut Assembler, prepare: fn(&mut Assembler, Slot, Slot)) {
    code.word(step!(native!(|Count(count)| count).pure()));
    let (left, body, counter) = (code.hold(), code.hold_function(), code.hold_value(0_i64));
    code.times(left, |code| {
        prepare(code, left, counter);
        code.apply(body);
    });
    code.release(left);
}

fn count_down(code: &mut Assembler) {
    counted(code, |code, left, _| {
        code.local(left);
        code.words("inc");
    });
}

/// A loop with its own list of waiting work, rather than recursion, so that all four functions are inlined.
pub(super) fn divide_and_conquer(code: &mut Assembler, top_first: bool) {
    code.need(5);
    let [combine, divide, base, test] = [(); 4].map(|()| code.hold_function());
    // For each level, whether its second half is under way; and the values that are set aside meanwhile.
    let (levels, aside, done) = (code.hold_list(), code.hold_list(), code.label());
    let set_aside = |code: &mut Assembler, now: bool| {
        if now {
            code.gather(aside)
        }
    };
    let take_back = |code: &mut Assembler, now: bool| {
        if now {
            code.next(aside, End::Back, done)
        }
    };
    code.repeat(|code, _| {
        code.repeat(|code, at_base| {
            code.apply(test);
            code.jump_if(&TRUTH, at_base);
            code.apply(divide);
            code.need(2);
            set_aside(code, !top_first);
            code.take_local(levels);
            code.word(step!(native!(one_level_deeper)));
            code.set_local(levels);
        });
        code.apply(base);
        code.repeat(|code, second_half| {
            code.next(levels, End::Back, done);
            code.jump_unless(&TRUTH, second_half);
            take_back(code, top_first);
            code.apply(combine);
        });
        set_aside(code, top_first);
        take_back(code, !top_first);
        code.push(true);
        code.gather(levels);
    });
    code.place(done);
    code.release(combine);
}

fn one_level_deeper(mut levels: List) -> Result<List> {
    if levels.len() >= MAX_DEPTH {
        return Err(Fault::too_deep());
    }
    levels.push(false.into()).map(|()| levels)
}
