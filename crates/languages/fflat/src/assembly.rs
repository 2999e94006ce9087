//! The pieces from which the templates of F♭'s library words are made.

use crate::{quotations, words};
use catena_engine::{Assembler, Slot};

/// What F♭'s templates add to the assembler.
pub(crate) trait Template {
    /// Performs these built-in words, whatever the program has defined.
    fn words(&mut self, names: &str);

    /// Runs the value in the slot, as `eval` does.
    fn apply(&mut self, quotation: Slot);
}

impl Template for Assembler {
    fn words(&mut self, names: &str) {
        self.allow_tail_calls();
        names.split(' ').for_each(|name| self.word(words::VOCABULARY.known(name)));
    }

    fn apply(&mut self, quotation: Slot) {
        self.run(quotation, &quotations::EVAL);
    }
}

/// The [`Body`](catena_engine::Body) of a word that only performs others, perhaps after pushing a constant.
macro_rules! composed {
    ($names:literal) => {
        catena_engine::Body::template(|code| $crate::assembly::Template::words(code, $names))
    };
    ($operand:expr, $names:literal) => {
        catena_engine::Body::template(|code| {
            code.push($operand);
            $crate::assembly::Template::words(code, $names);
        })
    };
}
pub(crate) use composed;
