//! The characters that the compiler handles itself, declared for the reference.

use catena_engine::{Body, words};

const COMPILED: Body = Body::shuffle("", "");

words! {
    pub(crate) static TOPIC = "Control, calls and variables";

    /// Runs the block before it if the value is true.
    "?" "flag → …", "1{7}?" => "7", COMPILED;
    /// Runs the first of two blocks if the value is true, and else the second.
    "⁇" "flag → …", "0{7}{8}⁇" => "8", COMPILED;
    /// Pushes each number below the value, or each of its items, and runs the block.
    "F" "xs → …", "3{2*}F" => "0 2 4", COMPILED;
    /// As `F`, backwards.
    "G" "xs → …", "3{2*}G" => "4 2 0", COMPILED;
    /// Runs the block so many times.
    "R" "n → …", "1 3{2*}R" => "8", COMPILED;
    /// Runs the block while the value that it pops is true.
    "W" "flag → …", "1 1{2*🡕9<}W" => "16", COMPILED;
    /// Runs the block until the top value stays the same.
    "Y" "a → …", "9{2÷}Y" => "0", COMPILED;
    /// Runs a string as code.
    "ə" "code → …", "\"1 2+\"ə" => "3", COMPILED;
    /// Calls the line whose number follows.
    "δ" "→ …", "7\nδ0" => "7", COMPILED;
    /// Calls the line whose number follows, with one parameter.
    "λ" "a → …", "¹*\n3λ0" => "9", COMPILED;
    /// Calls the line whose number follows, with two parameters.
    "ν" "a b → …", "+\n3 4ν0" => "7", COMPILED;
    /// Calls the line whose number follows, with three parameters.
    "μ" "a b c → …", "++\n3 4 5μ0" => "12", COMPILED;
    /// The first parameter. `²` to `⁹` and `⁰` are the others.
    "¹" "→ a", "¹*\n3λ0" => "9", COMPILED;
    /// The item of the latest round of `F` or `G`.
    "ï" "→ a", "3{ï*}F" => "0 1 4", COMPILED;
    /// Sets the variable `w`.
    "ẇ" "a →", "7ẇw" => "7", COMPILED;
    /// The value of the variable `w`.
    "w" "→ a", "7ẇw" => "7", COMPILED;
    /// Sets the variable `x`.
    "ẋ" "a →", "7ẋx" => "7", COMPILED;
    /// The value of the variable `x`.
    "x" "→ a", "7ẋx" => "7", COMPILED;
    /// Sets the variable `y`.
    "ẏ" "a →", "7ẏy" => "7", COMPILED;
    /// The value of the variable `y`.
    "y" "→ a", "7ẏy" => "7", COMPILED;
    /// Sets the variable `z`.
    "ż" "a →", "7żz" => "7", COMPILED;
    /// The value of the variable `z`.
    "z" "→ a", "7żz" => "7", COMPILED;
    /// The next item of the variable `w`, round and round.
    "ẉ" "→ a", "2┅ẇẉẉẉ" => "1 2 1", COMPILED;
    /// The next item of the variable `x`, round and round.
    "ỵ" "→ a", "2┅ẋỵỵỵ" => "1 2 1", COMPILED;
    /// The next item of the variable `y`, round and round.
    "ẓ" "→ a", "2┅ẏẓẓẓ" => "1 2 1", COMPILED;
}
