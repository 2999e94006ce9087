//! The combinators of combinatory logic, each named by its letter.

use crate::functions::{CHECK, Template, composed};
use catena_engine::{Assembler, Body, words};

words! {
    pub(crate) static TOPIC = "Classical combinators";

    /// `x [B] [C] b` is `[x B] C`.
    "b" "('A 'a ('B 'a -> 'C) ('A ('B -> 'C) -> 'D) -> 'D)", "4 [inc] [apply] b" => "5", Body::template(|code| beneath(code, 1, "curry"));
    /// `x y [C] c` is `y x C`.
    "c" "('A 'a 'b ('A 'b 'a -> 'B) -> 'B)", "1 9 [sub] c" => "8", composed!("swapd apply");
    /// `x [B] y [D] d` is `[x B] y D`.
    "d" "('A 'a ('B 'a -> 'C) 'b ('A ('B -> 'C) 'b -> 'D) -> 'D)", "4 [inc] 0 [slip] d" => "5 0",
        Body::template(|code| beneath(code, 2, "curry"));
    /// `[A] i` is `A`.
    "i" "('A ('A -> 'B) -> 'B)", "[7] i" => "7", composed!("apply");
    /// `x [B] k` is `B`.
    "k" "('A 'b ('A -> 'C) -> 'C)", "1 [7] k" => "7", composed!("popd apply");
    /// `[A] x ki` is `A`.
    "ki" "('A ('A -> 'B) 'c -> 'B)", "[7] 1 ki" => "7", composed!("pop apply");
    /// `[A] [B] l` is `[[A] A] B`.
    "l" "('A f=('B f -> 'C) ('A ('B -> 'C) -> 'D) -> 'D)", "[pop 7] [apply] l" => "7", Body::template(|code| beneath(code, 1, "dup curry"));
    /// `[A] m` is `[A] A`.
    "m" "('A f=('A f -> 'B) -> 'B)", "[pop 7] m" => "7", composed!("dup apply");
    /// `[A] [B] o` is `[[A] B] A`.
    "o" "('A f=('A ('B -> 'C) -> 'D) ('B f -> 'C) -> 'D)", "[apply inc] [pop 7] o" => "8", composed!("dupd curry swap apply");
    /// `x [B] y r` is `y x B`.
    "r" "('A 'a ('A 'b 'a -> 'B) 'b -> 'B)", "1 [sub] 9 r" => "8", composed!("bury apply");
    /// `x [B] [C] s` is `[x B] x C`.
    "s" "('A 'a ('B 'a -> 'C) ('A ('B -> 'C) 'a -> 'D) -> 'D)", "4 [inc] [slip] s" => "5 4",
        Body::template(|code| beneath(code, 1, "dupd curry swap"));
    /// `[A] x t` is `x A`.
    "t" "('A ('A 'a -> 'B) 'a -> 'B)", "[inc] 4 t" => "5", composed!("swap apply");
    /// `[A] [B] u` is `[[A] [B] B] A`.
    "u" "('A f=('A ('B -> 'C) -> 'D) g=('B f g -> 'C) -> 'D)", "[apply inc] [pop2 7] u" => "8", composed!("dupd dup curry2 swap apply");
    /// `[A] x y v` is `x y A`.
    "v" "('A ('A 'a 'b -> 'B) 'a 'b -> 'B)", "[sub] 9 1 v" => "8", composed!("dig apply");
    /// `x [B] w` is `x x B`.
    "w" "('A 'a ('A 'a 'a -> 'B) -> 'B)", "3 [mul] w" => "9", composed!("dupd apply");
    /// `[A] y` is `[[A] y] A`, which lets a function recurse without a name.
    "y" "('A ('A ('A -> 'B) -> 'B) -> 'B)", "3 [over 50 lt [[sqr] dip apply] [pop] if] y" => "81", Body::template(fixed_point);
}

/// Performs the words beneath so many values, the top of which is a function, and then runs that.
fn beneath(code: &mut Assembler, hidden: usize, names: &str) {
    (0..hidden).for_each(|_| _ = code.hold());
    code.words(names);
    (0..hidden).for_each(|_| code.unhold());
    code.words("apply");
}

fn fixed_point(code: &mut Assembler) {
    let function = code.hold();
    code.local(function);
    code.word(&CHECK);
    code.make_function("y", 1, |code| code.words("y"));
    code.unhold();
    code.words("apply");
}
