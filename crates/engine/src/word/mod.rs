//! Built-in words: one declaration serves the interpreter, the optimiser, the reference and the tests.

mod context;
mod kernel;
mod native;
mod quick;

pub use context::Context;
pub use kernel::{Kernel, Lanewise};
pub use native::{Direct, NativeFn, Operand, Outcome};
pub use quick::Quick;

use crate::code::{Arithmetic, Build, Case, Comparison, Name, Operator, Resolver, Shuffle, Unary};
use crate::{Assembler, Machine};
use catena_values::{Result, Value};
use foldhash::HashMap;
use std::rc::Rc;
use std::sync::OnceLock;

/// A built-in word.
pub struct Word {
    /// Empty for a step of a template, which no program can name.
    pub name: &'static str,
    /// What it takes and leaves, as its language writes that.
    pub effect: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// A use of it.
    pub example: Example,
    /// How it does it.
    pub body: Body,
}

/// Two programs that leave the same stack.
pub struct Example {
    /// The one that uses the word.
    pub program: &'static str,
    /// The one that shows what comes of it.
    pub result: &'static str,
}

/// The implementation of a word, and what the optimiser may assume about it.
#[derive(Clone, Copy)]
pub struct Body {
    pub(crate) action: Action,
    pub(crate) fast: Option<Fast>,
    pub(crate) is_pure: bool,
    /// What it does to containers, in the cases that instructions do themselves.
    pub cases: &'static [Case],
    /// The container that it makes, likewise.
    pub builds: Option<Build>,
    /// What it does with two booleans, if that is not its common case.
    pub on_booleans: Option<Operator>,
    /// How machine code calls it without the stack, if it can.
    pub direct: Option<Direct>,
    /// The same for its common cases, if it needs the machine for others.
    pub quick: Option<Quick>,
    pub(crate) kernel: Option<Kernel>,
    /// How many operands it has if it starts a batch, or else 0.
    pub(crate) table_operands: u8,
    lanewise: Option<Lanewise>,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Native(Native),
    Template(fn(&mut Assembler)),
    Shuffle(Shuffle),
    Run(Resolver),
}

/// A word written in Rust.
pub type Native = fn(&mut Machine) -> Result<()>;

/// The common case of a native word, which optimised code handles itself. The word stays the slow path.
/// Such a word changes no variable but by its stated meaning.
#[derive(Clone, Copy)]
pub enum Fast {
    /// `a b → result`
    Arithmetic(Arithmetic),
    /// `a b → flag`
    Compare(Comparison),
    /// `a → result`
    Unary(Unary),
    /// `variable → value`
    Fetch,
    /// `value variable →`, or `→ value` if it keeps it.
    Store {
        /// Whether the value stays on the stack.
        keeps: bool,
    },
    /// `quotation → quotation`: the word only checks its operand.
    IsQuotation,
    /// `item list → list` with the item in front, whatever the item is: how a language whose code is lists curries.
    Curry {
        /// What runs such a list.
        resolver: Resolver,
        /// `item list →` Does what running the result would.
        run_parts: &'static Word,
    },
    /// `operand →` Calls [`Machine::set_scope`] with what this gives for the present scope and the operand.
    EnterScope(fn(&mut Machine, &Value) -> Option<u32>),
    /// Goes back to the scope before the latest `EnterScope`.
    LeaveScope,
    /// Does [`Bindings::open`](crate::Bindings::open).
    OpenChild,
    /// `values names →` Does [`Bindings::bind`](crate::Bindings::bind) for the variable of each name that this finds in
    /// the top operand, if no value is an object and the newest child has bound none of them.
    Bind(fn(&mut Machine, &Value) -> Option<Vec<Rc<Name>>>),
    /// `→ true`, if [`Bindings::close`](crate::Bindings::close) has a child to end.
    CloseChild,
}

impl Body {
    const fn of(action: Action) -> Body {
        Body {
            action,
            fast: None,
            is_pure: false,
            cases: &[],
            builds: None,
            on_booleans: None,
            direct: None,
            quick: None,
            kernel: None,
            table_operands: 0,
            lanewise: None,
        }
    }

    /// A function that works on the stack itself. Most words use [`native!`](crate::native) instead.
    pub const fn raw(run: Native) -> Body {
        Body::of(Action::Native(run))
    }

    /// What [`native!`](crate::native) expands to.
    pub const fn function<F: NativeFn<Signature> + Copy, Signature>(_: F) -> Body {
        Body { direct: F::DIRECT, ..Body::raw(|machine| native::conjure::<F>().apply(machine)) }
    }

    /// Bytecode, assembled at first use. Combinators are templates, so that their quotations can be inlined.
    pub const fn template(assemble: fn(&mut Assembler)) -> Body {
        Body::of(Action::Template(assemble))
    }

    /// A rearrangement of the top values, such as `("ab", "ba")`.
    pub const fn shuffle(before: &str, after: &str) -> Body {
        Body::of(Action::Shuffle(Shuffle::new(before, after)))
    }

    /// Pops a value and runs the code that `resolver` makes of it.
    pub const fn run(resolver: Resolver) -> Body {
        Body::of(Action::Run(resolver))
    }

    /// Whether the word may run code that it is given.
    pub const fn runs_code(&self) -> bool {
        matches!(self.action, Action::Template(_) | Action::Run(_))
    }

    /// Whether it is [pure](Body::pure).
    pub const fn is_pure(&self) -> bool {
        self.is_pure
    }

    /// Whether [`Access::Field`](crate::code::Access::Field) is a case of it for this key.
    pub fn gets_field(&self, key: &Value) -> bool {
        self.cases.iter().any(|case| matches!(case.access, crate::code::Access::Field(rule) if rule.accepts(key)))
    }

    /// Names what it does to containers in the common cases.
    pub const fn accesses(mut self, cases: &'static [Case]) -> Body {
        self.cases = cases;
        self
    }

    /// Names what it does with two booleans.
    pub const fn on_booleans(mut self, operator: Operator) -> Body {
        self.on_booleans = Some(operator);
        self
    }

    /// Names the container that it makes.
    pub const fn builds(mut self, build: Build) -> Body {
        self.builds = Some(build);
        self
    }

    /// Gives it a function for its common cases, which has the operands, deepest first, and gives the one result.
    /// For any other case that gives `None`, and must have left the operands as they were.
    pub const fn quick<const N: usize, F: Fn(&mut Context, &mut [Value; N]) -> Option<Value> + Copy>(
        mut self,
        _: F,
    ) -> Body {
        self.quick = Some(Quick::of::<N, F>());
        self
    }

    /// Says that a list stays as it is.
    pub const fn passes_lists(self) -> Body {
        self.fast(Fast::Unary(Unary::List))
    }

    /// Names the common case.
    pub const fn fast(mut self, fast: Fast) -> Body {
        self.fast = Some(fast);
        self
    }

    /// Promises that the word is cheap and reads and changes only its operands, so that it may run at compile time.
    pub const fn pure(mut self) -> Body {
        self.is_pure = true;
        self
    }
}

impl Word {
    /// A word that only compiled code can reach.
    pub const fn step(body: Body) -> Word {
        Word { name: "", effect: "", summary: "", example: Example { program: "", result: "" }, body }
    }
}

/// The words of one subject.
pub struct Topic {
    /// A heading for the reference.
    pub title: &'static str,
    /// The words, in the reference's order.
    pub words: &'static [Word],
}

/// The words of some topics by name. The index is built at the first look-up.
pub struct Vocabulary {
    /// Where the words are declared.
    pub topics: &'static [&'static Topic],
    index: OnceLock<HashMap<&'static str, &'static Word>>,
}

impl Vocabulary {
    /// The words of these topics.
    pub const fn new(topics: &'static [&'static Topic]) -> Vocabulary {
        Vocabulary { topics, index: OnceLock::new() }
    }

    /// Every word.
    pub fn words(&self) -> impl Iterator<Item = &'static Word> + use<> {
        self.topics.iter().flat_map(|topic| topic.words)
    }

    /// The word of that name, for a template that is built from others of its language.
    pub fn known(&self, name: &str) -> &'static Word {
        self.get(name).unwrap_or_else(|| panic!("a template names the undeclared word {name}"))
    }

    /// The word of that name.
    pub fn get(&self, name: &str) -> Option<&'static Word> {
        self.index.get_or_init(|| self.words().map(|word| (word.name, word)).collect()).get(name).copied()
    }
}

/// Declares a [`Topic`]. Each word has a one-line doc comment, a name, an effect, an example with a
/// program that leaves the same stack, and a [`Body`].
///
/// ```
/// use catena_engine::{native, words};
///
/// words! {
///     pub static TOPIC = "Numbers";
///
///     /// Whether an integer is below zero.
///     "NEGATIVE?" "n -- flag", "-3 NEGATIVE?" => "TRUE", native!(|n: i64| n < 0);
/// }
/// assert_eq!(TOPIC.words[0].summary, "Whether an integer is below zero.");
/// ```
#[macro_export]
macro_rules! words {
    (
        $visibility:vis static $topic:ident = $title:literal;
        $(#[doc = $summary:literal] $name:literal $effect:literal, $example:literal => $result:literal, $body:expr;)*
    ) => {
        #[doc = $title]
        $visibility static $topic: $crate::Topic = $crate::Topic {
            title: $title,
            words: &[$($crate::Word {
                name: $name,
                effect: $effect,
                summary: $summary.trim_ascii(),
                example: $crate::word::Example { program: $example, result: $result },
                body: $body,
            }),*],
        };
    };
}

/// The [`Body`] for a Rust function with typed operands.
///
/// The function may take [`&mut Context`](Context) first, or else `&mut Machine`, which makes it slower to call. Its other parameters are [`Operand`]s, deepest first, and
/// all are popped before any is checked. It returns an [`Outcome`].
#[macro_export]
macro_rules! native {
    ($function:expr) => {
        $crate::Body::function($function)
    };
}

/// A nameless `&'static Word` with this [`Body`], for use in a template.
#[macro_export]
macro_rules! step {
    ($body:expr) => {{
        static STEP: $crate::Word = $crate::Word::step($body);
        &STEP
    }};
}
