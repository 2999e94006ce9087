//! Conversions, casts, and types as values.

use crate::display::{Style, to_text};
use crate::functions::Template;
use crate::values::{Bit, Byte, Char, Type, as_double, type_name};
use catena_engine::{Assembler, Body, Operand, native, step, words};
use catena_values::{Fault, List, Result, Text, Value, View, number};

words! {
    pub(crate) static TOPIC = "Conversions and types";

    /// A value as it is shown: strings and chars in quotes, dbls with two decimals.
    "str" "(var -> str)", "0.5 str" => r#""0.50""#, native!(|value: Value| to_text(&value, Style::Shown));
    /// A value as plain text.
    "to_str" "(var -> str)", "0.5 to_str" => r#""0.5""#, native!(|value: Value| to_text(&value, Style::Plain));
    /// A number, char, bool or string of digits as an int.
    "to_int" "(var -> int)", r#"" -12 " to_int 2.9 to_int"# => "-12 2", native!(to_int).pure();
    /// A number, char, bool or string of digits as a dbl.
    "to_dbl" "(var -> dbl)", r#""1.5" to_dbl 2 to_dbl"# => "1.5 2.0", native!(to_dbl).pure();
    /// Whether a number or char is not 0, or the bool that a string spells.
    "to_bool" "(var -> bool)", r#""TRUE" to_bool 0 to_bool"# => "true false", native!(to_bool);
    /// The low 8 bits.
    "int_to_byte" "(int -> byte)", "-1 int_to_byte to_int" => "255", native!(|int: i64| Byte(int as u8)).pure();
    /// The low bit.
    "int_to_bit" "(int -> bit)", "7 int_to_bit to_int" => "1", native!(|int: i64| Bit(int as u8 & 1)).pure();
    /// The code of a char.
    "char_to_int" "(char -> int)", "'A' char_to_int" => "65", native!(|Char(character)| character as i64).pure();
    /// The char with a code.
    "int_to_char" "(int -> char)", "65 int_to_char" => "'A'", native!(to_char).pure();
    /// A string of one char.
    "char_to_str" "(char -> str)", "'A' char_to_str" => r#""A""#, native!(|Char(character)| Text::from(character));
    /// An int in binary.
    "bin_str" "(int -> str)", "-5 bin_str" => r#""-101""#, native!(|int: i64| format!("{}{:b}", sign(int), int.unsigned_abs()));
    /// An int in hexadecimal.
    "hex_str" "(int -> str)", "255 hex_str" => r#""ff""#, native!(|int: i64| format!("{}{:x}", sign(int), int.unsigned_abs()));
    /// Fails unless the value is an int.
    "as_int" "(var -> int)", "(7) head as_int" => "7", native!(|int: i64| int).pure();
    /// Fails unless the value is a bool.
    "as_bool" "(var -> bool)", "(true) head as_bool" => "true", native!(|flag: bool| flag).pure();
    /// Fails unless the value is a dbl.
    "as_dbl" "(var -> dbl)", "(0.5) head as_dbl" => "0.5", native!(|value: Value| as_double(&value).ok_or_else(|| Fault::wanted("a dbl", &value))).pure();
    /// Fails unless the value is a char.
    "as_char" "(var -> char)", "('a') head as_char" => "'a'", native!(|character: Char| character).pure();
    /// Fails unless the value is a string.
    "as_string" "(var -> str)", r#"("a") head as_string"# => r#""a""#, native!(|text: Text| text).pure();
    /// Fails unless the value is a list.
    "as_list" "(var -> list)", "(nil) head as_list" => "nil", native!(|list: List| list).passes_lists();
    /// Forgets the type of a value.
    "as_var" "(var -> var)", "7 as_var" => "7", Body::shuffle("a", "a");
    /// The type of a value, which stays.
    "type_of" "('a -> 'a type)", "7 type_of" => "7 int_type", native!(|value: Value| (value.clone(), Type::having(&value)));
    /// The name of a value's type.
    "typename" "(var -> str)", "0.5 typename" => r#""double""#, native!(|value: Value| type_name(&value));
    /// Whether two types are the same.
    "type_eq" "(type type -> bool)", "int_type bit_type type_eq" => "false", native!(|a: Type, b: Type| a == b);
    /// The type of ints.
    "int_type" "( -> type)", "int_type to_str" => r#""int""#, native!(|| Type::named("int")).pure();
    /// The type of dbls.
    "double_type" "( -> type)", "double_type to_str" => r#""double""#, native!(|| Type::named("double")).pure();
    /// The type of strings.
    "string_type" "( -> type)", "string_type to_str" => r#""string""#, native!(|| Type::named("string")).pure();
    /// The type of bools.
    "bool_type" "( -> type)", "bool_type to_str" => r#""bool""#, native!(|| Type::named("bool")).pure();
    /// The type of bytes.
    "byte_type" "( -> type)", "byte_type to_str" => r#""byte""#, native!(|| Type::named("byte")).pure();
    /// The type of bits.
    "bit_type" "( -> type)", "bit_type to_str" => r#""bit""#, native!(|| Type::named("bit")).pure();
    /// The type of types.
    "type_type" "( -> type)", "type_type to_str" => r#""type""#, native!(|| Type::named("type")).pure();
    /// Runs the function that a table pairs with the type of a value.
    "dispatch1" "(var list -> var)", "0.5 ((int_type, [inc]), (double_type, [neg])) dispatch1" => "-0.5",
        Body::template(|code| dispatch(code, 1));
    /// As `dispatch1`, by the upper of two values.
    "dispatch2" "(var var list -> var)", "7 2 ((int_type, [sub])) dispatch2" => "5", Body::template(|code| dispatch(code, 2));
}

fn sign(int: i64) -> &'static str {
    if int < 0 { "-" } else { "" }
}

/// The int that a value stands for without being rounded or read.
fn whole(value: &Value) -> Option<i64> {
    let small = || Byte::of(value).map(|byte| byte.0).or(Bit::of(value).map(|bit| bit.0)).map(i64::from);
    value
        .as_int()
        .or(value.as_bool().map(i64::from))
        .or(Char::of(value).map(|character| character.0 as i64))
        .or_else(small)
}

fn to_int(value: Value) -> Result<i64> {
    let int = match value.view() {
        _ if let Some(dbl) = as_double(&value) => number::float_as_int(dbl.trunc()),
        View::Text(text) => text.trim().parse().ok(),
        _ => whole(&value),
    };
    int.ok_or_else(|| Fault::wanted("something that stands for an int of 64 bits", &value))
}

fn to_dbl(value: Value) -> Result<f64> {
    let is_decimal = |text: &&str| {
        let mut parts = text.strip_prefix(['+', '-']).unwrap_or(text).splitn(2, '.');
        parts.all(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
    };
    let dbl = match value.view() {
        _ if let Some(dbl) = as_double(&value) => Some(dbl),
        View::Text(text) => Some(text.trim()).filter(is_decimal).and_then(|digits| digits.parse().ok()),
        _ => whole(&value).map(|int| int as f64),
    };
    dbl.ok_or_else(|| Fault::wanted("something that stands for a dbl", &value))
}

fn to_bool(value: Value) -> Result<bool> {
    let flag = match value.view() {
        _ if let Some(dbl) = as_double(&value) => Some(dbl != 0.0),
        View::Text(text) => text.trim().to_ascii_lowercase().parse().ok(),
        _ => whole(&value).map(|int| int != 0),
    };
    flag.ok_or_else(|| Fault::wanted("something that stands for a bool", &value))
}

fn to_char(code: i64) -> Result<Char> {
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    character.map(Char).ok_or_else(|| Fault::wanted("the code of a character", &code.into()))
}

fn dispatch(code: &mut Assembler, operands: u32) {
    code.need(operands + 1);
    code.word(step!(native!(|value: Value, table: List| choose(&value, table).map(|function| (value, function)))));
    code.words("apply");
}

fn choose(value: &Value, table: List) -> Result<Value> {
    let is_flat = table.last().is_some_and(|head| head.as_list().is_none());
    let entries: Vec<List> = if is_flat {
        (0..table.len()).step_by(2).map(|start| table.part(start..start + 2)).collect()
    } else {
        table.into_iter().rev().map(List::from_value).collect::<Result<_>>()?
    };
    let is_function = |value: &Value| crate::functions::expect(value).is_ok();
    for entry in entries {
        let (function, key) = match &entry[..] {
            [function, key] | [key, function] if is_function(function) => (function, key),
            _ => return Err(Fault::wanted("entries that are a function and a type", entry.as_value())),
        };
        if Type::of(key).unwrap_or_else(|| Type::having(key)) == Type::having(value) {
            return Ok(function.clone());
        }
    }
    Err(Fault::wanted("a value whose type is in the table", value))
}
