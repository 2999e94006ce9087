//! Functions as values, and the pieces from which templates that run them are made.

use crate::syntax::Block;
use crate::{Cat, words};
use catena_engine::{Assembler, Body, Fast, Quotation, Slot, Word, native};
use catena_values::{Fault, Result, Value};
use std::rc::Rc;

/// Where a function's code came from.
pub(crate) enum Origin {
    Written(Rc<Block>),
    /// From this word, whose operands the function has captured.
    Made(&'static str),
}

impl Origin {
    pub fn of(function: &Quotation) -> Option<&Origin> {
        function.code.origin.as_ref()?.downcast_ref()
    }
}

/// `function →` Runs it.
pub(crate) static APPLY: Word = Word::step(RUN);

pub(crate) const RUN: Body = Body::run(|_, function| expect(function).cloned());

/// `function → function`
pub(crate) static CHECK: Word = Word::step(
    native!(|function: Value| expect(&function).map(|_| ()).map(|()| function)).pure().fast(Fast::IsQuotation),
);

#[inline]
pub(crate) fn expect(function: &Value) -> Result<&Quotation> {
    function.as_object().ok_or_else(|| Fault::wanted("a function", function))
}

/// What Cat's templates add to the assembler.
pub(crate) trait Template {
    /// Performs these built-in words, in their default meaning.
    fn words(&mut self, names: &str);

    /// `function →` into a new slot. It is checked now, since it may never be run.
    fn hold_function(&mut self) -> Slot;

    /// Runs the function in the slot.
    fn apply(&mut self, function: Slot);

    /// `values → function` that pushes so many values and then does `body`. `maker` is the word being defined.
    fn make_function(&mut self, maker: &'static str, captured: u32, body: impl FnOnce(&mut Assembler));
}

impl Template for Assembler {
    fn words(&mut self, names: &str) {
        self.allow_tail_calls();
        names.split(' ').for_each(|name| self.word(words::VOCABULARY.known(name)));
    }

    fn hold_function(&mut self) -> Slot {
        self.allow_tail_calls();
        self.word(&CHECK);
        self.hold()
    }

    fn apply(&mut self, function: Slot) {
        self.run(function, &APPLY);
    }

    fn make_function(&mut self, maker: &'static str, captured: u32, body: impl FnOnce(&mut Assembler)) {
        let mut code = Assembler::template(&Cat);
        code.set_origin(Rc::new(Origin::Made(maker)));
        body(&mut code);
        self.close(captured, code.finish(None));
    }
}

/// The [`Body`] of a word that only performs others.
macro_rules! composed {
    ($names:literal) => {
        catena_engine::Body::template(|code| $crate::functions::Template::words(code, $names))
    };
    ($operand:literal, $names:literal) => {
        catena_engine::Body::template(|code| {
            code.push($operand);
            $crate::functions::Template::words(code, $names);
        })
    };
}
pub(crate) use composed;
