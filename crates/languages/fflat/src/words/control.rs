//! Conditionals and loops.

use super::combinators::hold_operands;
use crate::assembly::{Template, composed};
use crate::display::text;
use crate::quotations::DELIVER;
use crate::values::{TRUTH, is_truthy};
use crate::{number, tasks};
use catena_engine::code::{Label, Truth};
use catena_engine::{Assembler, Body, Machine, Slot, Word, native, step, words};
use catena_values::{Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "Control";

    /// The first of two values for true, and the second for false or null.
    "choose" "flag a b -> x", "1 2 < 'up' 'down' choose" => "'up'", native!(choose).quick(|_, [flag, first, second]| Some(if flag.as_bool()? { first } else { second }.clone()));
    /// The first of two values, unless it is null.
    "orelse" "a b -> x", "null 7 orelse" => "7", native!(|first: Option<Value>, second: Value| first.unwrap_or(second)).pure();
    /// Runs the first quotation if a flag is truthy, and else the second.
    "branch" "flag t f -> ...", "0 [ 'yes' ] [ 'no' ] branch" => "'no'", Body::template(|code| branch(code, "nop"));
    /// Runs a quotation if a flag is truthy.
    "when" "flag p -> ...", "4 true [ 1 + ] when" => "5", Body::template(|code| conditional(code, "nop", true));
    /// Runs a quotation if a flag is falsy.
    "unless" "flag p -> ...", "4 true [ 1 + ] unless" => "4", Body::template(|code| conditional(code, "nop", false));
    /// As `branch`, with a quotation that gives the flag.
    "ifte" "c t f -> ...", "4 [ dup 3 > ] [ 1 + ] [] ifte" => "5", Body::template(|code| branch(code, "eval"));
    /// As `when`, with a quotation that gives the flag.
    "if" "c t -> ...", "[ 2 1 > ] [ 7 ] if" => "7", Body::template(|code| conditional(code, "eval", true));
    /// As `if`.
    "&&" "c t -> ...", "[ false ] [ 7 ] &&" => "", composed!("if");
    /// As `unless`, with a quotation that gives the flag.
    "||" "c f -> ...", "[ false ] [ 7 ] ||" => "7", Body::template(|code| conditional(code, "eval", false));
    /// Runs the first value if it passes a test, and else the second.
    "guard" "a b p -> ...", "-3 0 [ 0 > ] guard" => "0", Body::template(guard);
    /// Keeps a value only if it passes a test.
    "keepif" "x p -> x?", "5 [ 3 > ] keepif 1 [ 3 > ] keepif" => "5", Body::template(keep_if);
    /// Runs a body for as long as a test gives a truthy flag.
    "while" "c body -> ...", "3 [ dup 50 < ] [ dup * ] while" => "81", Body::template(|code| test_loop(code, Assembler::jump_unless));
    /// Runs a body until a test gives a truthy flag.
    "until" "c body -> ...", "3 [ dup 50 > ] [ dup * ] until" => "81", Body::template(|code| test_loop(code, Assembler::jump_if));
    /// Runs a quotation until it gives a falsy flag.
    "loop" "p -> ...", "3 [ dup * dup 50 < ] loop" => "81", Body::template(|code| repeat(code, true));
    /// Runs a quotation without end.
    "forever" "p -> ...", "[ 1 [ 2 * dup 9 > [ [] -> ] when ] forever ] fork" => "[ 16 ]", Body::template(|code| repeat(code, false));
    /// Runs a quotation so many times.
    "times" "p n -> ...", "1 [ 2 * ] 5 times" => "32", Body::template(|code| times(code, false));
    /// As `times`, and pushes the quotation again.
    "runn" "p n -> ... p", "[ 7 ] 2 runn" => "7 7 [ 7 ]", Body::template(|code| times(code, true));
    /// Runs the body of the first pair whose test gives a truthy flag.
    "cond" "pairs -> ...", "[ [ false [ 1 ] ] [ [ 1 2 < ] [ 2 ] ] ] cond" => "2",
        Body::template(|code| first_that_fits(code, "eval", |code| code.words("eval")));
    /// Runs the body of the first pair whose pattern a value fits.
    "p-cond" "x pairs -> ...", "5 [ [ 0 [ 1 ] ] [ _ [ 2 * ] ] ] p-cond" => "10",
        Body::template(|code| first_that_fits(code, "dupd =~", |code| code.words("eval")));
    /// Replaces a value by the second value of the first pair whose pattern it fits.
    "p-choose" "x pairs -> y", "1 [ [ 0 'none' ] [ 1 'one' ] ] p-choose" => "'one'",
        Body::template(|code| first_that_fits(code, "dupd =~", |code| {
            code.words("nip");
            code.word(&DELIVER);
        }));
    /// Whether the whole stack fits a pattern.
    "stack-check" "... pattern -> ... flag", "1 2 [ 1 _ ] stack-check" => "1 2 true", Body::template(check_stack);
    /// Runs a quotation if the whole stack fits a pattern.
    "case" "... pattern p -> ...", "1 2 [ _ _ ] [ + ] case" => "3", Body::template(|code| conditional(code, "stack-check", true));
    /// Does `case` with every pair in turn.
    "switch" "... pairs -> ...", "1 [ [ [ 1 ] [ 2 ] ] [ [ 1 2 ] [ + ] ] ] switch" => "3", Body::template(switch);
    /// Ends the program with an error that has this text.
    "throw" "x ->", "1 false [ 'no' throw ] when" => "1", native!(|message: Value| Err::<(), _>(Fault::new(text(&message)?.as_str())));
}

static AS_LIST: Word = Word::step(native!(|list: List| list).pure());

fn choose(machine: &mut Machine, flag: Value, first: Value, second: Value) -> Result<()> {
    if tasks::is_future(&flag) {
        return tasks::then(machine, flag, &[first, second], &["dig", "boolean", "bury", "choose"]);
    }
    if !flag.is_null() && flag.as_bool().is_none() {
        return Err(Fault::wanted("true, false or null", &flag));
    }
    machine.stack.push(if is_truthy(&flag) { first } else { second });
    Ok(())
}

/// Runs the quotation in a slot as the last thing, after letting go of the slots from `first` on.
fn run_last(code: &mut Assembler, quotation: Slot, first: Slot) {
    code.local(quotation);
    code.release(first);
    code.words("eval");
}

/// `flag →` Runs the quotation in the only slot if the flag's truth is `when`.
pub(super) fn run_if(code: &mut Assembler, when: bool, quotation: Slot) {
    let (run, skip) =
        (|code: &mut Assembler| run_last(code, quotation, quotation), |code: &mut Assembler| code.release(quotation));
    if when { code.either(&TRUTH, run, skip) } else { code.either(&TRUTH, skip, run) }
}

/// `get_flag` turns what lies under the quotations into the flag.
fn branch(code: &mut Assembler, get_flag: &str) {
    let (otherwise, then) = (code.hold(), code.hold());
    code.words(get_flag);
    code.either(&TRUTH, |code| run_last(code, then, otherwise), |code| run_last(code, otherwise, otherwise));
}

fn conditional(code: &mut Assembler, get_flag: &str, when: bool) {
    let quotation = code.hold();
    code.words(get_flag);
    run_if(code, when, quotation);
}

fn guard(code: &mut Assembler) {
    let slots = hold_operands(code, 3);
    code.local(slots[0]);
    code.apply(slots[2]);
    code.either(&TRUTH, |code| run_last(code, slots[0], slots[2]), |code| run_last(code, slots[1], slots[2]));
}

fn keep_if(code: &mut Assembler) {
    let (test, value) = (code.hold(), code.hold());
    let deliver = |code: &mut Assembler| {
        code.local(value);
        code.word(&DELIVER);
    };
    deliver(code);
    code.apply(test);
    code.when(&TRUTH, deliver);
    code.release(test);
}

fn test_loop(code: &mut Assembler, leave: fn(&mut Assembler, &'static Truth, Label)) {
    let [body, test] = [(); 2].map(|()| {
        code.word(&AS_LIST);
        code.hold()
    });
    code.repeat(|code, exit| {
        code.apply(test);
        leave(code, &TRUTH, exit);
        code.apply(body);
    });
    code.release(body);
}

fn repeat(code: &mut Assembler, gives_flag: bool) {
    let body = code.hold();
    code.repeat(|code, exit| {
        code.apply(body);
        if gives_flag {
            code.jump_unless(&TRUTH, exit);
        }
    });
    code.release(body);
}

fn rounds(count: Value) -> Result<i64> {
    number::ceiling(&count)
        .or(number::is_nan(&count).then_some(0))
        .ok_or_else(|| Fault::wanted("a real number", &count))
}

fn times(code: &mut Assembler, keeps_body: bool) {
    code.word(step!(native!(rounds).pure()));
    let (left, body) = (code.hold(), code.hold());
    code.times(left, |code| code.apply(body));
    if keeps_body {
        code.local(body);
    }
    code.release(left);
}

/// Runs each pair, and `test` on its first value. At the first truthy flag, does `act` on its second.
fn first_that_fits(code: &mut Assembler, test: &str, act: impl FnOnce(&mut Assembler)) {
    code.word(&AS_LIST);
    let (pairs, found, end) = (code.hold(), code.label(), code.label());
    code.for_each(pairs, |code| {
        code.words("eval");
        let second = code.hold();
        code.words(test);
        code.jump_if(&TRUTH, found);
        code.release(second);
    });
    code.release(pairs);
    code.jump(end);
    code.place(found);
    code.unhold();
    code.release(pairs);
    act(code);
    code.place(end);
}

fn check_stack(code: &mut Assembler) {
    code.hold();
    code.words("stack-copy");
    code.unhold();
    code.words("=~");
}

fn switch(code: &mut Assembler) {
    code.word(&AS_LIST);
    let pairs = code.hold();
    code.for_each(pairs, |code| code.words("unstack case"));
    code.release(pairs);
}
