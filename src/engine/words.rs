//! Words from the host and from files, and calling a word by its name.

use super::Engine;
use crate::convert::{from_value, outcome_to_value};
use crate::{Error, Language};
use catena_engine::{Assembler, Machine, native, step};
use catena_values::{Fault, Object, Result, Source, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::RefCell;

mod sealed {
    pub trait Sealed<Operands> {
        fn perform(&mut self, machine: &mut catena_engine::Machine) -> catena_values::Result<()>;
    }
}

/// A closure that can be [a word](Engine::define). It has up to six operands, deepest first, each of a type that serde
/// can read.
///
/// Its result is pushed, unless that is `()`. If it is a `Result`, an `Err` fails the program with that as its message.
pub trait HostWord<Operands>: sealed::Sealed<Operands> + 'static {}

impl<Operands, Word: sealed::Sealed<Operands> + 'static> HostWord<Operands> for Word {}

fn operand<T: DeserializeOwned>(value: &Value) -> Result<T> {
    from_value(value).map_err(|fault| Fault::new(format!("an operand does not suit the word: {fault}")))
}

macro_rules! arities {
    ($(($($type:ident $value:ident),*))*) => {$(
        impl<Word: FnMut($($type),*) -> Outcome, Outcome: Serialize, $($type: DeserializeOwned),*> sealed::Sealed<($($type,)*)> for Word {
            fn perform(&mut self, machine: &mut Machine) -> Result<()> {
                let [$($value),*] = machine.stack.pop_array()?;
                let result = outcome_to_value(&self($(operand(&$value)?),*))?;
                machine.stack.extend(result.into_iter())
            }
        }
    )*};
}

arities! { () (A a) (A a, B b) (A a, B b, C c) (A a, B b, C c, D d) (A a, B b, C c, D d, E e) (A a, B b, C c, D d, E e, F f) }

type Perform = dyn FnMut(&mut Machine) -> Result<()>;

struct Closure(RefCell<Box<Perform>>);

impl Object for Closure {
    fn kind(&self) -> &'static str {
        "host word"
    }
}

fn perform(machine: &mut Machine, closure: Value) -> Result<()> {
    closure.as_object().map_or(Ok(()), |Closure(closure)| closure.borrow_mut()(machine))
}

impl Engine {
    /// Adds a word for the programs that are compiled from now on, in every language that has names.
    ///
    /// The limits cannot stop a closure while it runs, and the sandbox does not apply to it.
    pub fn define<Operands>(&mut self, name: &str, mut word: impl HostWord<Operands>) -> Result<(), Error> {
        self.metered(|machine| {
            let closure = Closure(RefCell::new(Box::new(move |machine| word.perform(machine))));
            let gate = Assembler::gate(Language::Forthic.front_end(), &name.into(), |code| {
                code.push(Value::object(closure));
                code.word(step!(native!(perform)));
            });
            machine.share(&[gate], None)
        })
    }

    /// Runs a file on a stack of its own, and adds its definitions as [`define`](Engine::define) adds a word.
    /// A yöctọ file is one word, named by the stem of `name`. No two files may define the same name.
    pub fn use_library(&mut self, language: Language, name: &str, text: &str) -> Result<(), Error> {
        self.metered(|machine| {
            machine.linker.set_program(&Source::fragment("".into()));
            let words = machine.library(language.front_end(), &Source::file(name, text))?;
            machine.share(&words, Some(name))
        })
    }

    /// Calls a word on the stack as it is: one that the language of the latest program knows, or else one that was added.
    pub fn call(&mut self, word: &str) -> Result<(), Error> {
        let language = self.language.front_end();
        self.metered(|machine| machine.caller_of(language, word).and_then(|code| machine.run(code)))
    }
}
