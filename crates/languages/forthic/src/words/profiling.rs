//! Words that count calls and note the time.

use crate::operands::{EQUALITY, record_of};
use crate::text_form::to_text;
use catena_engine::{Machine, native, words};
use catena_values::{List, Record, Result, Value};
use jiff::Timestamp;
use std::cmp::Reverse;

words! {
    pub(crate) static TOPIC = "Profiling";

    /// Starts to count calls, from nothing.
    "PROFILE-START" "--", "PROFILE-START PROFILE-END" => "NULL", native!(start);
    /// Notes the time under a label, if a run is on.
    "PROFILE-TIMESTAMP" "label --",
        "PROFILE-START 'half' PROFILE-TIMESTAMP PROFILE-DATA 'timestamps' REC@ LAST 'label' REC@" => "'half'", native!(stamp);
    /// Ends the run.
    "PROFILE-END" "-- null", "PROFILE-START PROFILE-END POP PROFILE-DATA 'timestamps' REC@ LENGTH" => "2", native!(end);
    /// The `word_counts` and `timestamps` of the last run.
    "PROFILE-DATA" "-- record",
        "PROFILE-START 1 DUP DUP PROFILE-END POP PROFILE-DATA ['word_counts' 'DUP'] REC@" => "1 1 1 2", native!(data);
    /// The last run as text, without the words that were called only once.
    "PROFILE-REPORT" "-- string", "PROFILE-REPORT NULL SPLIT" => "['Word' 'counts:' 'Timestamps' '(sec):']", native!(report);
}

#[derive(Default)]
struct Profile {
    is_on: bool,
    /// From name to count, in order of first call.
    counts: Record,
    stamps: Vec<(Value, Timestamp)>,
}

impl Profile {
    fn ranked(&self) -> Vec<(&Value, i64)> {
        let mut ranked: Vec<_> = self.counts.iter().map(|(name, count)| (name, count.as_int().unwrap_or(0))).collect();
        ranked.sort_by_key(|(_, count)| Reverse(*count));
        ranked
    }

    /// Each label, with the seconds since the start and since the label before.
    fn times(&self) -> impl Iterator<Item = (&Value, f64, f64)> {
        let previous = self.stamps.first().into_iter().chain(&self.stamps);
        self.stamps.iter().zip(previous).map(|((label, at), (_, before))| {
            (label, at.duration_since(self.stamps[0].1).as_secs_f64(), at.duration_since(*before).as_secs_f64())
        })
    }
}

fn count_call(machine: &mut Machine, name: &str) {
    // Only the memory limit can refuse an entry, and it then stops the run anyway.
    if let Ok(count) = machine.state::<Profile>().counts.entry(&name.into(), EQUALITY) {
        *count = Value::int(count.as_int().unwrap_or(0) + 1);
    }
}

fn start(machine: &mut Machine) {
    *machine.state() = Profile { is_on: true, counts: Record::dictionary(), stamps: Vec::new() };
    machine.observe(Some(count_call));
    stamp(machine, "START".into());
}

fn stamp(machine: &mut Machine, label: Value) {
    let now = machine.io.host.now();
    let profile = machine.state::<Profile>();
    profile.stamps.extend(profile.is_on.then_some((label, now)));
}

fn end(machine: &mut Machine) -> Value {
    stamp(machine, "END".into());
    if std::mem::take(&mut machine.state::<Profile>().is_on) {
        machine.observe(None);
    }
    Value::NULL
}

fn data(machine: &mut Machine) -> Result<Record> {
    let compat = machine.settings.compat;
    let profile = machine.state::<Profile>();
    let ranked = profile.ranked().into_iter().map(|(name, count)| (name.clone(), Value::int(count)));
    let counts = if compat {
        List::try_collect(ranked.map(|(name, count)| record_of([("word", name), ("count", count)])))?.into()
    } else {
        let mut counts = Record::dictionary();
        ranked.into_iter().try_for_each(|(name, count)| counts.insert(name, count, EQUALITY))?;
        counts.into()
    };
    let entry = |(label, time, delta): (&Value, f64, f64)| {
        record_of([("label", label.clone()), ("time", time.into()), ("delta", delta.into())])
    };
    record_of([("word_counts", counts), ("timestamps", List::try_collect(profile.times().map(entry))?.into())])
}

fn report(machine: &mut Machine) -> Result<String> {
    let profile = machine.state::<Profile>();
    let repeated = profile.ranked().into_iter().filter(|(_, count)| *count > 1);
    let counts = repeated.map(|(name, count)| Ok(format!("{:>30}: {count}", to_text(name)?)));
    let times =
        profile.times().map(|(label, time, delta)| Ok(format!("{:>30}: {time:.3} ({delta:.3})", to_text(label)?)));
    let (counts, times) = (counts.collect::<Result<Vec<_>>>()?, times.collect::<Result<Vec<_>>>()?);
    Ok(format!("\nWord counts:\n{}\n\nTimestamps (sec):\n{}\n", counts.join("\n"), times.join("\n")))
}
