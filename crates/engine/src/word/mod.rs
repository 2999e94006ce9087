//! Built-in words: one declaration serves the interpreter, the optimiser, the reference and the tests.

mod native;

pub use native::{NativeFn, Operand, Outcome};

use crate::code::{Arithmetic, Comparison, Resolver, Shuffle, Unary};
use crate::{Assembler, Machine};
use catena_values::Result;
use foldhash::HashMap;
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
    pub(crate) changes_scope: bool,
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
    /// `record key → value`, when the record has exactly that string, integer or boolean as a key.
    Field,
    /// `list index → item`, when the list has an item at that position from 0.
    Item,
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
    /// The word changes a container through [`Machine::edit`] and leaves it.
    Edit,
}

impl Body {
    const fn of(action: Action) -> Body {
        Body { action, fast: None, is_pure: false, changes_scope: false }
    }

    /// A function that works on the stack itself. Most words use [`native!`](crate::native) instead.
    pub const fn raw(run: Native) -> Body {
        Body::of(Action::Native(run))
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

    /// Whether its common case is [`Fast::Field`].
    pub const fn gets_field(&self) -> bool {
        matches!(self.fast, Some(Fast::Field))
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

    /// Warns that the word calls [`Machine::set_scope`]. Code that holds it is left plain.
    pub const fn changes_scope(mut self) -> Body {
        self.changes_scope = true;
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
/// The function may take `&mut Machine` first. Its other parameters are [`Operand`]s, deepest first, and
/// all are popped before any is checked. It returns an [`Outcome`].
#[macro_export]
macro_rules! native {
    ($function:expr) => {
        $crate::Body::raw(|machine| $crate::word::NativeFn::apply($function, machine))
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
