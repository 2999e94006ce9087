//! Records by key that outlast a run, in the files `datasets/LABEL.dataset`.

use super::store::{self, Folder};
use crate::operands::{Array, Container, EQUALITY};
use crate::words::map_to_array;
use catena_engine::{Assembler, Body, Machine, Word, native, step, words};
use catena_values::{List, Record, Result, Text, Value};
use std::path::PathBuf;

words! {
    pub(crate) static TOPIC = "datasets";

    /// Sets the folder in which the folder `datasets` is, or will be made.
    "CWD!" "path --", "'elsewhere' CWD! 'pets' DATASET" => "[]",
        native!(|machine: &mut Machine, path: Text| machine.state::<Datasets>().0 = Folder::at(&path));
    /// Replaces a dataset by these records, each under the key that the code gives for it.
    "DATASET!" "records code label --", "['cat' 'newt'] 'LENGTH' 'pets' DATASET! 'pets' 4 RECORD" => "'newt'",
        Body::template(|code| with_keys(code, step!(native!(save::<true>))));
    /// As `DATASET!`, but the records under other keys stay.
    "RECORDS!" "records code label --",
        "['cat' 'newt'] 'LENGTH' 'pets' DATASET! ['dog'] 'LENGTH' 'pets' RECORDS! 'pets' DATASET" => "['dog' 'newt']",
        Body::template(|code| with_keys(code, step!(native!(save::<false>))));
    /// All the records of a dataset.
    "DATASET" "label -- records", "['cat' 'newt'] 'LENGTH' 'pets' DATASET! 'pets' DATASET" => "['cat' 'newt']",
        native!(|machine: &mut Machine, label: Text| List::from_slice(load(machine, &label)?.values()));
    /// The record under each key, or NULL where there is none.
    "RECORDS" "label keys -- records",
        "['cat'] 'LENGTH' 'pets' DATASET! 'pets' [9 3] RECORDS" => "[NULL 'cat']", native!(records);
    /// The records under those of the keys that have one.
    "KEYS>DATA" "label keys -- records",
        "['cat'] 'LENGTH' 'pets' DATASET! 'pets' [9 3] KEYS>DATA" => "['cat']", native!(present_records);
    /// The record under a key, or NULL.
    "RECORD" "label key -- record", "['cat'] 'LENGTH' 'pets' DATASET! 'pets' 3 RECORD" => "'cat'",
        native!(|machine: &mut Machine, label: Text, key: Value| store::look_up(&load(machine, &label)?, &key));
}

#[derive(Default)]
struct Datasets(Folder);

fn file(machine: &mut Machine, label: &str) -> PathBuf {
    machine.state::<Datasets>().0.0.join(format!("datasets/{label}.dataset"))
}

fn load(machine: &mut Machine, label: &str) -> Result<Record> {
    let path = file(machine, label);
    store::read(&mut *machine.io.host, &path)
}

/// `records code label →` Gives `save` the keys, the records and the label. The code runs before the file is locked.
fn with_keys(code: &mut Assembler, save: &'static Word) {
    code.need(3);
    let [label, key_of, records] = [(); 3].map(|()| code.hold());
    code.local(records);
    map_to_array(code, key_of);
    code.unhold();
    code.local(label);
    code.word(save);
    code.release(label);
}

fn save<const REPLACES: bool>(machine: &mut Machine, keys: List, records: Container, label: Text) -> Result<()> {
    let (keys, path) = (List::try_collect(keys.iter().map(store::key))?, file(machine, &label));
    if let Some(folder) = path.parent() {
        machine.io.host.create_folders(folder).map_err(|error| store::failure("make the folder", folder, &error))?;
    }
    store::update(&mut *machine.io.host, &path, |entries| {
        if REPLACES {
            *entries = Record::dictionary();
        }
        let mut added = keys.iter().zip(records.values());
        added.try_for_each(|(key, record)| entries.insert(key.clone(), record.clone(), EQUALITY))
    })
}

fn records(machine: &mut Machine, label: Text, Array(keys): Array) -> Result<List> {
    let entries = load(machine, &label)?;
    List::try_collect(keys.iter().map(|key| store::look_up(&entries, key)))
}

fn present_records(machine: &mut Machine, label: Text, keys: Array) -> Result<List> {
    List::collect(records(machine, label, keys)?.into_iter().filter(|record| !record.is_null()))
}
