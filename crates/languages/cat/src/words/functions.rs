//! Words that build functions, and run them around other values.

use crate::functions::{CHECK, RUN, Template, composed};
use crate::values::TRUTH;
use crate::{compiler, functions};
use catena_engine::{Assembler, Body, Machine, Operand, Word, native, step, words};
use catena_values::{List, Result, Text};

words! {
    pub(crate) static TOPIC = "Functions";

    /// Runs a function.
    "apply" "('A ('A -> 'B) -> 'B)", "4 [dup] apply" => "4 4", RUN;
    /// Runs a function beneath the next value.
    "dip" "('A 'b ('A -> 'C) -> 'C 'b)", "1 9 [dup] dip" => "1 1 9", Body::template(|code| dip(code, 1));
    /// Runs a function beneath the next two values.
    "dip2" "('A 'b 'c ('A -> 'D) -> 'D 'b 'c)", "8 9 [1] dip2" => "1 8 9", Body::template(|code| dip(code, 2));
    /// Runs a function beneath the next three values.
    "dip3" "('A 'b 'c 'd ('A -> 'E) -> 'E 'b 'c 'd)", "7 8 9 [1] dip3" => "1 7 8 9", Body::template(|code| dip(code, 3));
    /// Runs a function beneath the next four values.
    "dip4" "('A 'b 'c 'd 'e ('A -> 'F) -> 'F 'b 'c 'd 'e)", "6 7 8 9 [1] dip4" => "1 6 7 8 9",
        Body::template(|code| dip(code, 4));
    /// Runs the function that is under the top value.
    "slip" "('A ('A -> 'B) 'c -> 'B 'c)", "[1] 9 slip" => "1 9", composed!("swap dip");
    /// Runs a function on a value, and pushes the value again.
    "keep" "('A 'b ('A 'b -> 'C) -> 'C 'b)", "4 [inc] keep" => "5 4", Body::template(keep);
    /// Runs a function on each of two values, the top one first.
    "apply2" "('a 'a ('a -> 'b) -> 'b 'b)", "2 3 [sqr] apply2" => "4 9", Body::template(on_both);
    /// Runs a function after each of two values, the lower one first.
    "app2" "('A 'b 'b ('A 'b -> 'A) -> 'A)", "10 2 3 [sub] app2" => "5", Body::template(after_each);
    /// Runs a function that has at least one operand.
    "invoke1" "(var fxn -> var)", "4 [inc] invoke1" => "5", Body::template(|code| invoke(code, 2));
    /// Runs a function that has at least two operands.
    "invoke2" "(var var fxn -> var)", "4 5 [add] invoke2" => "9", Body::template(|code| invoke(code, 3));
    /// Runs a function on a new stack, and gives that stack as a list whose head is the top.
    "list" "(('A -> 'B) -> list)", "[1 2 dup] list" => "(1, 2, 2)", Body::template(|code| on_new_stack(code, &functions::APPLY));
    /// Runs source text on a new stack, and gives that stack as a list.
    "eval" "(str ~> list)", "\"2 dup\" eval" => "(2, 2)", Body::template(|code| on_new_stack(code, &RUN_TEXT));
    /// Makes a function that pushes a value.
    "quote" "('a -> ( -> 'a))", "7 quote apply" => "7", Body::template(|code| code.make_function("quote", 1, |_| {}));
    /// Makes a function that runs one and then another.
    "compose" "(('A -> 'B) ('B -> 'C) -> ('A -> 'C))", "3 [inc] [sqr] compose apply" => "16", Body::template(compose);
    /// As `compose`, but the top one runs first.
    "rcompose" "(('B -> 'C) ('A -> 'B) -> ('A -> 'C))", "3 [inc] [sqr] rcompose apply" => "10", composed!("swap compose");
    /// Makes a function that pushes a value and then runs another.
    "curry" "('a ('B 'a -> 'C) -> ('B -> 'C))", "10 3 [sub] curry apply" => "7", Body::template(|code| curry(code, "curry", 1));
    /// As `curry`, with two values.
    "curry2" "('a 'b ('C 'a 'b -> 'D) -> ('C -> 'D))", "10 3 [sub] curry2 apply" => "7",
        Body::template(|code| curry(code, "curry2", 2));
    /// As `curry`, with three values.
    "papply3" "('a 'b 'c ('D 'a 'b 'c -> 'E) -> ('D -> 'E))", "1 2 3 [triple] papply3 apply" => "(1, 2, 3)",
        Body::template(|code| curry(code, "papply3", 3));
    /// As `curry`, with the value on top.
    "rcurry" "(('A 'b -> 'C) 'b -> ('A -> 'C))", "10 [sub] 3 rcurry apply" => "7", composed!("swap curry");
    /// Makes a function that runs another and then pushes a value.
    "push" "(('A -> 'B) 'c -> ('A -> 'B 'c))", "[1] 2 push apply" => "1 2", composed!("quote compose");
    /// Makes a test that gives the opposite answer.
    "negate" "(('A -> 'B bool) -> ('A -> 'B bool))", "3 [gtz] negate apply" => "false",
        Body::template(|code| wrap(code, "negate", "apply not"));
    /// Makes a switch: a function that pops an int and runs this one.
    "default" "(('A -> 'B) -> ('A int -> 'B))", "5 [0] default apply" => "0",
        Body::template(|code| wrap(code, "default", "swap as_int pop apply"));
    /// Adds to a switch a function for one int.
    "case" "(('A int -> 'B) ('A -> 'B) int -> ('A int -> 'B))", "5 [0] default [50] 5 case apply" => "50", Body::template(case);
}

static RUN_TEXT: Word =
    Word::step(Body::run(
        |machine, text| Ok(compiler::compile_text(machine, &Text::from_value(text.clone())?)?.into()),
    ));

fn dip(code: &mut Assembler, hidden: usize) {
    let function = code.hold();
    (0..hidden).for_each(|_| _ = code.hold());
    code.apply(function);
    (0..hidden).for_each(|_| code.unhold());
    code.release(function);
}

fn keep(code: &mut Assembler) {
    code.hold();
    code.words("dup");
    code.unhold();
    code.words("dip");
}

fn on_both(code: &mut Assembler) {
    code.need(3);
    let function = code.hold();
    code.apply(function);
    code.unhold();
    code.words("dip");
}

fn after_each(code: &mut Assembler) {
    code.need(3);
    let function = code.hold();
    code.local(function);
    code.words("dip");
    code.unhold();
    code.words("apply");
}

fn invoke(code: &mut Assembler, operands: u32) {
    code.need(operands);
    code.words("apply");
}

/// `value → list` of what `runner` leaves when it runs the value on an empty stack.
pub(crate) fn on_new_stack(code: &mut Assembler, runner: &'static Word) {
    let function = code.hold();
    code.word(step!(native!(|machine: &mut Machine| machine.stack.raise_floor())));
    code.hold();
    code.run(function, runner);
    code.unhold();
    code.word(step!(native!(|machine: &mut Machine, floor: i64| -> Result<List> {
        let list = machine.stack.pop_list(machine.stack.depth())?;
        machine.stack.set_floor(floor as usize);
        Ok(list)
    })));
    code.release(function);
}

fn compose(code: &mut Assembler) {
    code.hold_function();
    code.word(&CHECK);
    code.unhold();
    code.make_function("compose", 2, |code| {
        code.hold();
        code.words("apply");
        code.unhold();
        code.words("apply");
    });
}

fn curry(code: &mut Assembler, maker: &'static str, values: u32) {
    code.word(&CHECK);
    code.make_function(maker, values + 1, |code| code.words("apply"));
}

/// `function → function` that pushes the first and performs these words.
fn wrap(code: &mut Assembler, maker: &'static str, names: &str) {
    code.word(&CHECK);
    code.make_function(maker, 1, |code| code.words(names));
}

fn case(code: &mut Assembler) {
    code.words("as_int");
    code.hold();
    code.hold_function();
    code.word(&CHECK);
    code.unhold();
    code.unhold();
    code.make_function("case", 3, |code| {
        let (key, function, others) = (code.hold(), code.hold(), code.hold());
        code.local(key);
        code.words("is_eq");
        let run = |code: &mut Assembler, first: &str, chosen| {
            code.words(first);
            code.local(chosen);
            code.release(key);
            code.words("apply");
        };
        code.either(&TRUTH, |code| run(code, "pop", function), |code| run(code, "noop", others));
    });
}
