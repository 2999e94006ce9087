//! The modules `comb` and `sym`: other names and notations, which a program must ask for.

use super::combinators::steps;
use crate::assembly::{Template, composed};
use crate::number;
use crate::values::{EQUALITY, WordValue};
use catena_engine::{Assembler, Body, native, words};
use catena_values::{List, Value};

words! {
    pub(crate) static COMB = "comb";

    /// Runs a quotation.
    "i" "p -> ...", "[ 7 ] comb.i" => "7", composed!("eval");
    /// Runs a quotation on itself.
    "x" "p -> ...", "[ ln ] x" => "1", composed!("m");
    /// Runs a quotation on a value and its copy.
    "w" "x p -> ...", "3 [ * ] w" => "9", composed!("check");
    /// Drops a value and runs a quotation.
    "k" "x p -> ...", "1 [ 7 ] k" => "7", steps!(2, "B");
    /// Runs a quotation on the value above it.
    "t" "p x -> ...", "[ 1 + ] 4 t" => "5", steps!(2, "bA");
    /// Runs a quotation on two values exchanged.
    "c" "x y p -> ...", "1 9 [ - ] c" => "8", steps!(3, "baC");
    /// Puts a value in front of one quotation, and runs another on that.
    "b" "x p q -> ...", "4 [ 1 + ] [ eval ] b" => "5", Body::template(|code| beneath(code, ">>"));
    /// As `b`, with the value pushed again first.
    "s" "x p q -> ...", "4 [ 1 + ] [ slip ] s" => "5 4", Body::template(|code| beneath(code, "dupd >> swap"));
    /// Runs a quotation that gets a way to run itself again.
    "y" "p -> ...", "3 [ over 0 > [ [ 1 - ] dip eval ] [ drop ] branch ] y" => "0", composed!("y eval");
    /// Pushes, beneath a quotation, a list that asks for it again.
    "?" "p -> list p", "[ 7 ] ?" => "[ [ 7 ] '_?' eval ] [ 7 ]",
        native!(|quotation: Value| (List::from([quotation.clone(), "_?".into(), WordValue::value("eval", None)]), quotation));
}

fn beneath(code: &mut Assembler, names: &str) {
    code.hold();
    code.words(names);
    code.unhold();
    code.words("eval");
}

fn discriminant(code: &mut Assembler) {
    code.words("dig");
    code.push(4_i64);
    code.words("* * swap dup * swap -");
}

words! {
    pub(crate) static SYM = "sym";

    /// As `*`.
    "×" "a b -> x", "6 7 ×" => "42", composed!("*");
    /// As `*`.
    "∙" "a b -> x", "6 7 ∙" => "42", composed!("*");
    /// As `*`.
    "∩" "a b -> x", "true false ∩" => "false", composed!("*");
    /// As `/`.
    "÷" "a b -> x", "1 4 ÷" => "0.25", composed!("/");
    /// As `/`.
    "–" "a b -> x", "1 4 –" => "0.25", composed!("/");
    /// As `+`.
    "∪" "a b -> x", "true false ∪" => "true", composed!("+");
    /// As `+`.
    "∨" "a b -> x", "true false ∨" => "true", composed!("+");
    /// As `+`.
    "|" "a b -> x", "false false |" => "false", composed!("+");
    /// As `^`.
    "⊕" "a b -> x", "true true ⊕" => "false", composed!("^");
    /// As `^`.
    "⊻" "a b -> x", "true false ⊻" => "true", composed!("^");
    /// As `~`.
    "¬" "a -> x", "true ¬" => "false", composed!("~");
    /// As `sqrt`.
    "√" "a -> x", "49 √" => "7", composed!("sqrt");
    /// As `!=`.
    "≠" "a b -> x", "1 2 ≠" => "true", composed!("!=");
    /// As `<=`.
    "≤" "a b -> x", "2 2 ≤" => "true", composed!("<=");
    /// As `>=`.
    "≥" "a b -> x", "1 2 ≥" => "false", composed!(">=");
    /// As `floor`.
    "⌊⌋" "a -> x", "2.7 ⌊⌋" => "2", composed!("floor");
    /// As `ceil`.
    "⌈⌉" "a -> x", "2.2 ⌈⌉" => "3", composed!("ceil");
    /// As `round`.
    "⌊⌉" "a -> x", "2.5 ⌊⌉" => "3", composed!("round");
    /// As `abs`.
    "||" "a -> x", "-3 ||" => "3", composed!("abs");
    /// As `sum`.
    "∑" "a -> x", "[ 2 3 ] ∑" => "5", composed!("sum");
    /// As `product`.
    "∏" "a -> x", "[ 2 3 ] ∏" => "6", composed!("product");
    /// As `+-`.
    "±" "a b -> x y", "5 1 ±" => "6 4", composed!("+-");
    /// As `-+`.
    "∓" "a b -> x y", "5 1 ∓" => "4 6", composed!("-+");
    /// As `infinity`.
    "∞" "-> x", "∞" => "infinity", composed!("infinity");
    /// Pushes null.
    "∅" "-> null", "∅" => "null", native!(|| Value::NULL);
    /// The discriminant of a quadratic: b² − 4ac.
    "∆" "a b c -> x", "1 5 6 ∆" => "1", Body::template(discriminant);
    /// Infinity for 0, and else 0.
    "δ" "a -> x", "0 δ 1 δ" => "infinity 0",
        native!(|value: Value| if EQUALITY.equal(&value, &Value::int(0)) { number::infinity() } else { Value::int(0) });
}
