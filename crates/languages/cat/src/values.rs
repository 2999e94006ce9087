//! Cat's own kinds of value, and how its words see the shared ones.

use crate::functions::Origin;
use crate::syntax::{Block, Kind, Term};
use catena_engine::code::Truth;
use catena_engine::{Operand, Quotation};
use catena_values::{AtomKind, Equality, Export, Fault, Record, Result, Value, View, number};
use std::rc::Rc;

pub(crate) static TRUTH: Truth = Truth {
    of_integers: false,
    test: |condition| condition.as_bool().ok_or_else(|| Fault::wanted("a bool as its condition", condition)),
};

pub(crate) const EQUALITY: Equality = Equality(|a, b| match (a.as_object::<Quotation>(), b.as_object()) {
    _ if Char::of(a).is_some() => a.is(b),
    (Some(first), Some(second)) => are_copies(a, b) || are_written_alike(first, second),
    _ if let (Some(a), Some(b)) = (as_double(a), as_double(b)) => Equality::STRICT.0(&a.into(), &b.into()),
    _ => Equality::STRICT.0(a, b),
});

/// Declares a kind of atom with a Rust type that words can take and give.
macro_rules! atom {
    ($(#[$doc:meta])* $type:ident($inner:ty), $kind:ident, $name:literal, $from_number:expr, $export:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        pub(crate) struct $type(pub $inner);

        static $kind: AtomKind = AtomKind { name: $name, export: |number| ($export)(($from_number)(number)) };

        impl $type {
            #[inline]
            pub fn of(value: &Value) -> Option<$type> {
                value.as_atom(&$kind).map($from_number).map($type)
            }
        }

        impl From<$type> for Value {
            #[inline]
            fn from(atom: $type) -> Value {
                Value::atom(&$kind, atom.0 as i64)
            }
        }

        impl Operand for $type {
            #[inline]
            fn from_value(value: Value) -> Result<$type> {
                $type::of(&value).ok_or_else(|| Fault::wanted(concat!("a ", $name), &value))
            }
        }
    };
}

fn numeral(number: u8) -> Export {
    Export::Numeral(number.to_string())
}

atom!(Byte(u8), BYTE, "byte", |number| number as u8, numeral);
atom!(
    /// 0 or 1.
    Bit(u8), BIT, "bit", |number| number as u8 & 1, numeral
);
atom!(Char(char), CHAR, "char", |number| char::from_u32(number as u32).unwrap_or_default(), |character: char| {
    Export::Tagged("$char", character.to_string().into())
});
atom!(
    /// A place in [`TYPE_NAMES`].
    Type(usize), TYPE, "type", |number| number as usize, |_| Export::Opaque
);

const TYPE_NAMES: [&str; 17] = [
    "var",
    "int",
    "double",
    "bool",
    "char",
    "string",
    "byte",
    "bit",
    "list",
    "hash_list",
    "function",
    "type",
    "color",
    "regex",
    "stream",
    "instant",
    "span",
];

impl Type {
    /// The type with this name, or else `var`.
    pub fn named(name: &str) -> Type {
        Type(TYPE_NAMES.iter().position(|known| *known == name).unwrap_or(0))
    }

    pub fn name(self) -> &'static str {
        TYPE_NAMES[self.0]
    }

    /// The type that a value has.
    pub fn having(value: &Value) -> Type {
        Type::named(type_name(value))
    }
}

pub(crate) fn type_name(value: &Value) -> &'static str {
    match value.view() {
        View::Null => "null",
        View::Bool(_) => "bool",
        View::Int(_) => "int",
        View::Big(_) | View::Float(_) | View::Decimal(_) => "double",
        _ if as_double(value).is_some() => "double",
        View::Text(_) => "string",
        View::List(_) => "list",
        View::Record(_) => "hash_list",
        View::Atom(kind, _) => kind.name,
        View::Object(object) => object.kind(),
    }
}

/// A dbl, or the nearest one to a number of a kind that Cat lacks.
pub(crate) fn as_double(value: &Value) -> Option<f64> {
    value.as_float().or_else(|| Some(value.as_big()?.to_f64().value())).or_else(|| number::foreign_float(value))
}

/// A dbl, or an int taken as one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Dbl(pub f64);

impl Dbl {
    #[inline]
    pub fn of(value: &Value) -> Option<Dbl> {
        value.as_float().or_else(|| Some(value.as_int()? as f64)).or_else(|| as_double(value)).map(Dbl)
    }
}

impl Operand for Dbl {
    #[inline]
    fn from_value(value: Value) -> Result<Dbl> {
        Dbl::of(&value).ok_or_else(|| Fault::wanted("a dbl", &value))
    }
}

/// An int that is not negative.
#[derive(Clone, Copy)]
pub(crate) struct Count(pub usize);

impl Operand for Count {
    #[inline]
    fn from_value(value: Value) -> Result<Count> {
        let count = value.as_int().and_then(|int| usize::try_from(int).ok());
        count.map(Count).ok_or_else(|| Fault::wanted("an int that is not negative", &value))
    }
}

pub(crate) struct HashList(pub Record);

impl Operand for HashList {
    #[inline]
    fn from_value(value: Value) -> Result<HashList> {
        value.into_record().map(HashList).map_err(|other| Fault::wanted("a hash list", &other))
    }
}

/// Whether both have the same code and captured the same values. The optimiser may make a function twice
/// rather than copy it, so identity alone would not do.
fn are_copies(a: &Value, b: &Value) -> bool {
    let (mut waiting, mut pace) = (vec![(a, b)], catena_values::limits::Pace::default());
    while let Some((a, b)) = waiting.pop() {
        match (a.as_object::<Quotation>(), b.as_object::<Quotation>()) {
            _ if a.is(b) => {}
            (Some(a), Some(b)) if Rc::ptr_eq(&a.code, &b.code) && pace.tick().is_ok() => {
                waiting.extend(a.captured.iter().zip(&b.captured));
            }
            _ => return false,
        }
    }
    true
}

/// Whether both are quotations that mention no parameter and have the same terms.
fn are_written_alike(a: &Quotation, b: &Quotation) -> bool {
    matches!((Origin::of(a), Origin::of(b)), (Some(Origin::Written(a)), Some(Origin::Written(b)))
        if a.captures.is_empty() && b.captures.is_empty() && have_same_terms(a, b))
}

fn have_same_terms(a: &Block, b: &Block) -> bool {
    let are_same = |(a, b): (&Term, &Term)| match (&a.kind, &b.kind) {
        (Kind::Literal(a), Kind::Literal(b)) => EQUALITY.equal(a, b),
        (Kind::Function(a), Kind::Function(b)) => have_same_terms(a, b),
        _ => a.span.text() == b.span.text(),
    };
    a.parameters.len() == b.parameters.len()
        && a.terms.len() == b.terms.len()
        && a.terms.iter().zip(&b.terms).all(are_same)
}
