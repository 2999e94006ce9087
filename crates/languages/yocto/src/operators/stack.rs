//! Operators on the stack, constants, and printing.

use crate::{display, number};
use catena_engine::{Body, Machine, native, words};
use catena_values::{List, Result, Value};

words! {
    pub(crate) static TOPIC = "Stack, constants and printing";

    /// Drops the top value.
    "🡔" "a →", "1 2🡔" => "1", Body::shuffle("a", "");
    /// Copies the top value.
    "🡕" "a → a a", "7🡕" => "7 7", Body::shuffle("a", "aa");
    /// Exchanges the top two values.
    "↕" "a b → b a", "1 2↕" => "2 1", Body::shuffle("ab", "ba");
    /// Empties the stack.
    "🡗" "… →", "1 2🡗3" => "3", native!(|machine: &mut Machine| machine.stack.truncate(0));
    /// How many values the stack holds.
    "🡖" "→ n", "7 8🡖" => "7 8 2", native!(|machine: &mut Machine| machine.stack.depth());
    /// Makes one list of the whole stack, top first.
    "ẹ" "… → list", "2 1ẹ" => "2┅", native!(|machine: &mut Machine| machine.stack.pop_list(machine.stack.depth())?.reversed());
    /// Makes a list of so many values, top first. Anything but a number is only dropped.
    "Ḷ" "… n → list", "9 2 1 2Ḷ" => "9 2┅", native!(gather);
    /// One half.
    "½" "→ n", "½" => "1 2/", native!(|| number::divide(&Value::int(1), &Value::int(2))).pure();
    /// The small letters.
    "Ạ" "→ s", "Ạol" => "26", native!(|| "abcdefghijklmnopqrstuvwxyz").pure();
    /// The capital letters.
    "Ȧ" "→ s", "Ȧ" => "Ạ27+", native!(|| "ABCDEFGHIJKLMNOPQRSTUVWXYZ").pure();
    /// The digits.
    "Ḍ" "→ s", "Ḍo" => "10…", native!(|| "0123456789").pure();
    /// A list of the empty string.
    "Ø" "→ list", "Ø" => "\"\"L", native!(|| List::from(["".into()])).pure();
    /// Prints the top value, which stays, and a space.
    "," "a → a", "7," => "7", native!(|machine: &mut Machine, value| print(machine, value, " "));
    /// Prints the top value, which stays, and a newline.
    "." "a → a", "7." => "7", native!(|machine: &mut Machine, value| print(machine, value, "\n"));
    /// Prints a newline.
    "¶" "→", "7¶" => "7", native!(|machine: &mut Machine| machine.io.print("\n"));
}

fn gather(machine: &mut Machine, count: Value) -> Result<()> {
    if number::is_number(&count) {
        let list = machine.stack.pop_list(number::count(&count, machine.settings.compat)?)?.reversed()?;
        machine.stack.push(list.into());
    }
    Ok(())
}

fn print(machine: &mut Machine, value: Value, ending: &str) -> Result<Value> {
    let text = display::text(&value)?;
    if !text.is_empty() {
        machine.io.print(&(text + ending))?;
    }
    Ok(value)
}
