//! Words on maps.

use crate::display::text;
use crate::maps::{from_items, keys};
use crate::values::{EQUALITY, Items};
use catena_engine::code::KeyRule;
use catena_engine::code::{Access, Build};
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Record, Result, Value};

words! {
    pub(crate) static TOPIC = "Maps";

    /// Makes a map of a list of keys and values by turns.
    "object" "list -> map", "[ 'a' 1 2 3 ] object" => "{ a: 1 '2' 3 }", native!(object).builds(Build::RecordOfItems).pure();
    /// The keys of a map, or the indexes of a sequence as strings.
    "keys" "map -> list", "{ a: 1 b: 2 } keys" => "[ 'a' 'b' ]", native!(keys);
    /// The values of a map, or the items of a sequence.
    "vals" "map -> list", "{ a: 1 b: 2 } vals" => "[ 1 2 ]", native!(values);
    /// Whether a map has a key, or a list an item.
    "contains?" "map key -> flag", "{ a: null } 'a' contains?" => "true", native!(contains).accesses(&[Access::HasKey(KeyRule::Strings).case()]);
}

fn object(value: Value) -> Result<Record> {
    value.into_record().or_else(|other| from_items(List::from_value(other)?))
}

fn values(container: Value) -> Result<List> {
    container.into_record().map_or_else(|other| Ok(Items::from_value(other)?.0), |map| List::from_slice(map.values()))
}

fn contains(container: Value, wanted: Value) -> Result<bool> {
    match (container.as_record(), container.as_list()) {
        (Some(map), _) => Ok(map.look_up(text(&wanted)?.as_value(), EQUALITY).is_some()),
        (_, Some(items)) => Ok(items.iter().any(|item| EQUALITY.equal(item, &wanted))),
        _ => Err(Fault::wanted("a map or a list", &container)),
    }
}
