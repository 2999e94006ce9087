//! Words that test and convert types, apart from those for numbers.

use crate::display::{text, type_name};
use crate::values::{Symbol, is_action, is_truthy};
use crate::{FFlat, dates};
use catena_engine::Fast;
use catena_engine::code::Unary;
use catena_engine::{Machine, native, words};
use catena_values::{Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "Types";

    /// The name of a value's type.
    "type" "x -> string", "[ 1 ] type" => "'array'", native!(|value: Value| type_name(&value));
    /// The text of a value.
    "string" "x -> string", "[ 1 'a' ] string" => "'1,a'", native!(|value: Value| text(&value));
    /// False for `false`, null, zero, NaN and the empty string, and true for all else.
    "boolean" "x -> bool", "[] boolean" => "true", native!(|value: Value| is_truthy(&value)).pure();
    /// As `boolean`.
    "truthy?" "x -> bool", "'' truthy?" => "false", native!(|value: Value| is_truthy(&value)).pure();
    /// The opposite of `boolean`.
    "falsy?" "x -> bool", "0 falsy?" => "true", native!(|value: Value| !is_truthy(&value)).pure();
    /// Whether a value is a map.
    "object?" "x -> bool", "{} object?" => "true", native!(|value: Value| value.as_record().is_some()).pure();
    /// Whether a value is a string.
    "string?" "x -> bool", "'a' string?" => "true", native!(|value: Value| value.as_text().is_some()).pure();
    /// Whether a value is `true` or `false`.
    "boolean?" "x -> bool", "null boolean?" => "false", native!(|value: Value| value.as_bool().is_some()).pure();
    /// Whether a value is a list.
    "array?" "x -> bool", "[] array?" => "true", native!(|value: Value| value.as_list().is_some()).pure();
    /// Whether a value is a word, a key or an action.
    "action?" "x -> bool", "dup: action?" => "true", native!(|value: Value| is_action(&value)).pure();
    /// Whether a value is null.
    "null?" "x -> bool", "null null?" => "true", native!(|value: Value| value.is_null()).fast(Fast::Unary(Unary::IsNull));
    /// As `null?`.
    "nothing?" "x -> bool", "0 nothing?" => "false", native!(|value: Value| value.is_null()).fast(Fast::Unary(Unary::IsNull));
    /// Whether a value is anything but null.
    "!!" "x -> bool", "0 !!" => "true", native!(|value: Value| !value.is_null()).pure();
    /// A list of the one value.
    "array" "x -> list", "1 array" => "[ 1 ]", native!(|value: Value| List::from([value]));
    /// Converts a value to the type of a model.
    "of" "model x -> y", "'a' 12 of" => "'12'", native!(convert);
    /// The milliseconds of a date. Other values stay, but null is an error.
    "valueof" "x -> y", "1000 date valueof" => "1000", native!(value_of);
    /// A new symbol, named by the text of a value.
    "#" "x -> symbol", "'a' # string" => "'Symbol(a)'",
        native!(|name: Value| text(&name).map(|name| Value::object(Symbol(name))));
}

fn convert(machine: &mut Machine, model: Value, value: Value) -> Result<()> {
    match type_name(&model) {
        "null" => machine.stack.push(Value::NULL),
        converter @ ("string" | "number" | "boolean" | "array" | "date") => {
            machine.stack.push(value);
            machine.perform_builtin(super::VOCABULARY.known(converter), &FFlat)?;
        }
        _ => return Err(Fault::wanted("a string, real number, boolean, list, date or null as the model", &model)),
    }
    Ok(())
}

fn value_of(value: Value) -> Result<Value> {
    if value.is_null() {
        return Err(Fault::wanted("a value other than null", &value));
    }
    Ok(dates::as_number(&value).into_owned())
}
