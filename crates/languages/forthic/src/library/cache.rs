//! Values that outlast a run, in the file `.cache`.

use super::store::{self, Folder};
use crate::operands::EQUALITY;
use catena_engine::{Machine, native, words};
use catena_values::{Fault, Result, Text, Value};
use std::path::PathBuf;

words! {
    pub(crate) static TOPIC = "cache";

    /// Sets the folder of the cache, which must exist when the cache is used.
    "CWD!" "path --", "'.' CWD! 'unset' CACHE@" => "NULL",
        native!(|machine: &mut Machine, path: Text| machine.state::<Cache>().0 = Folder::at(&path));
    /// Stores a JSON value under a key.
    "CACHE!" "value key --", "[4 2] 'digits' CACHE! 'digits' CACHE@" => "[4 2]", native!(put);
    /// The value stored under a key, or NULL.
    "CACHE@" "key -- value", "'yes' 12 CACHE! '12' CACHE@ 13 CACHE@" => "'yes' NULL", native!(fetch);
}

#[derive(Default)]
struct Cache(Folder);

fn file(machine: &mut Machine) -> Result<PathBuf> {
    let folder = machine.state::<Cache>().0.0.clone();
    match machine.io.host.exists(&folder) {
        Ok(true) => Ok(folder.join(".cache")),
        Ok(false) => Err(Fault::new(format!("the cache's folder {} does not exist", folder.display()))),
        Err(error) => Err(store::failure("use the folder", &folder, &error)),
    }
}

fn put(machine: &mut Machine, value: Value, key: Value) -> Result<()> {
    let (key, path) = (store::key(&key)?, file(machine)?);
    store::update(&mut *machine.io.host, &path, |entries| entries.insert(key.clone(), value.clone(), EQUALITY))
}

fn fetch(machine: &mut Machine, key: Value) -> Result<Value> {
    let path = file(machine)?;
    store::look_up(&store::read(&mut *machine.io.host, &path)?, &key)
}
