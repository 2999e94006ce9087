//! Programs cannot tell a table in columns from real records.
//!
//! Reports are generated with an eye on the kind of value that each word gets, so that most run to their end, and on
//! files with holes, mixed columns and late surprises. `REPORTS=100000 SEED=2 cargo test tables` searches longer.

use crate::harness::{self, TIERS};
use catena::{Engine, Format, Input, Language, Limits, Options, Output};
use catena_engine::Tiers;
use catena_engine::memory_host::Buffer;
use catena_tables::Tuning;
use fastrand::Rng;

fn records() -> Tuning {
    Tuning { least_lanes: usize::MAX, ..Tuning::default() }
}

/// Everything is a table, in many small pages.
fn columns(random: &mut Rng) -> Tuning {
    Tuning {
        least_lanes: random.choice([0, 0, 0, 4]).unwrap(),
        page_lanes: random.choice([1, 4, 16, 8192]).unwrap(),
        block_bytes: random.choice([100, 400, usize::MAX]).unwrap(),
        threads: random.choice([1, 1, 3]),
        most_resident: random.choice([0, 600, usize::MAX, usize::MAX]).unwrap(),
    }
}

struct Run {
    engine: Engine,
    /// What is written, and the warnings.
    shown: Buffer,
}

impl Run {
    fn new(tuning: Tuning, tiers: Tiers, compat: bool) -> Run {
        let shown = Buffer::default();
        let mut warnings = shown.clone();
        let options = Options::default().compat(compat).output(shown.clone()).on_warning(move |warning| {
            std::io::Write::write_all(&mut warnings, warning.render(false).as_bytes()).unwrap();
        });
        let mut engine = Engine::with_options(options);
        engine.set_limits(Limits::default().memory(1 << 30));
        engine.internals().meter.store().tune(tuning);
        engine.internals().settings.tiers = tiers;
        Run { engine, shown }
    }

    /// All that a user would see.
    fn outcome(mut self, input: &Input, file: &str, program: &str, format: Format) -> String {
        let engine = &mut self.engine;
        let result = (|| {
            engine.read(Language::Forthic, input, file.as_bytes())?;
            engine.run(Language::Forthic, "report", program)?;
            engine.write(&mut Output::new(format))?;
            engine.run(Language::Forthic, "variables", "r @ g @ v @ count @")?;
            engine.stack_as_json()
        })();
        let result = result.unwrap_or_else(|error| format!("FAILED {}", error.diagnostic().render(false)));
        format!("{}\n{result}", self.shown.text())
    }
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

const NAMES: [&str; 7] = ["id", "kind", "n", "x", "note", "day", "Odd One"];

fn cell(random: &mut Rng, column: usize, row: usize, flaws: usize) -> String {
    if flaws > 0 && random.usize(..flaws) == 0 {
        let surprises = [
            "",
            "",
            "",
            " ",
            "n/a",
            "007",
            "-0",
            "1e3",
            "1,5",
            "1,234",
            "1.234",
            " 12 ",
            "+5",
            ".5",
            "-0.0",
            "2.50",
            "é",
            "123456789012345678901234",
            "9223372036854775807",
            "9007199254740993",
            "=1+1",
            "a\"b",
            "two\nlines",
            "\"",
        ];
        return pick(random, &surprises).into();
    }
    match NAMES[column] {
        "id" => (row + random.usize(..2)).to_string(),
        "kind" => pick(random, &["a", "b", "c", "a kind with a long name", "a kind with a long name too"]).into(),
        "n" => random.i32(-2..6).to_string(),
        "x" => (f64::from(random.i32(-40..400)) / 10.0).to_string(),
        "note" => format!("{} {}", pick(random, &["late", "late, again", "gift", "Refund"]), random.u32(..30)),
        "day" => format!("2024-0{}-1{}", random.u32(1..4), random.u32(..3)),
        _ => pick(random, &["", "1", "1.0", "2"]).into(),
    }
}

fn delimited(random: &mut Rng) -> (Input, String) {
    let (separator, end) = (pick(random, &[",", ",", ",", ";", "\t"]), pick(random, &["\n", "\n", "\r\n", "\r"]));
    let (rows, flaws) = (random.usize(..40), random.choice([0, 0, 0, 200, 30, 5]).unwrap());
    let has_commas = separator == ";" && random.bool();
    let mut file = NAMES.join(separator);
    for row in 0..rows {
        let is_ragged = flaws > 0 && random.usize(..4 * flaws) == 0;
        let width = if is_ragged { random.usize(..=NAMES.len() + 1) } else { NAMES.len() };
        let written = |column: usize| {
            let mut cell = cell(random, column % NAMES.len(), row, flaws);
            if has_commas {
                cell = cell.replace('.', ",");
            }
            let needs_quotes = cell.contains([',', '"', '\n']) && random.usize(..100) > 0;
            if needs_quotes || random.usize(..20) == 0 { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
        };
        file = file + end + &(0..width).map(written).collect::<Vec<_>>().join(separator);
    }
    let input = Input::named("file.csv");
    let input = match random.usize(..16) {
        0 => input.null("n/a").null(""),
        1 => input.text(true),
        2 => input.decimal(random.choice(['.', ',']).unwrap()),
        3 => input.header(false),
        _ => input,
    };
    (input, file + pick(random, &[end, end, end, ""]))
}

fn json(random: &mut Rng) -> (Input, String) {
    let flaws = random.choice([0, 0, 200, 30]).unwrap();
    let record = |row: usize| {
        let mut fields = Vec::new();
        for (column, name) in NAMES.iter().enumerate() {
            let cell = cell(random, column, row, 0);
            let value = match flaws > 0 && random.usize(..flaws) == 0 {
                true => pick(
                    random,
                    &["null", "true", "\"a\\nb\"", "1e400", "NaN", "123456789012345678901", "[1]", "-", "0"],
                )
                .into(),
                false if cell.parse::<f64>().is_ok() => cell,
                false => format!("\"{cell}\""),
            };
            fields.push(format!("\"{name}\":{}{value}", pick(random, &["", " ", " ", " "])));
        }
        if flaws > 0 && random.usize(..flaws / 10) == 0 {
            match random.usize(..5) {
                0 => random.shuffle(&mut fields),
                1 => fields.push(pick(random, &["\"n\": 9", "\"N\": 9", "\"extra\": 1"]).into()),
                _ => fields.truncate(random.usize(..NAMES.len())),
            }
        }
        format!("{{{}}}", fields.join(", "))
    };
    let lines: Vec<String> = (0..40).map(record).collect();
    let lines = &lines[..random.usize(1..40)];
    match random.usize(..4) {
        0 => (Input::named("file.json"), format!("[{}]", lines.join(",\n "))),
        _ => (Input::named("file.jsonl"), lines.join("\n") + "\n"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Row,
    Number,
    Text,
    Scalar,
    Rows,
    Numbers,
    Texts,
    Groups,
    Anything,
}
use Kind::*;

/// Code from one kind to another. `{a>b}` stands for the name of a word from the kind `a` to `b`, by their initials here.
const KINDS: [(char, Kind); 9] = [
    ('r', Row),
    ('n', Number),
    ('t', Text),
    ('s', Scalar),
    ('R', Rows),
    ('N', Numbers),
    ('T', Texts),
    ('G', Groups),
    ('?', Anything),
];
#[rustfmt::skip]
const PHRASES: &[(Kind, Kind, &[&str])] = &[
    (Row, Number, &[
        "'n' REC@", "'x' REC@", "'id' REC@", "'Odd One' REC@", "DUP {r>n} SWAP {r>n} *", "DUP {r>n} SWAP {r>n} +", "r ! r @ {r>n} r @ {r>n} -",
        "DUP {r>n} SWAP {r>n} /", "['n' 'x'] DUP RELABEL VALUES +", "'id' REC@ filed @ SWAP REC@ 'x' REC@", "r ! ['n' 'x'] \"r @ SWAP REC@\" MAP MAX",
        "'kind' REC@ groups @ SWAP REC@ LENGTH", "LENGTH", "'n' REC@ v @ +", "POP 1", "r ! [[TRUE r @ {r>n}] [FALSE 7]] REC r @ {r>s} REC@", "DUP 'kind' REC@ [['a' 'n'] ['b' 'x']] REC SWAP REC@ REC@", "POP count @ 1 + count !@", "'N' REC@",
    ]),
    (Row, Text, &["'kind' REC@", "'note' REC@", "'day' REC@", "DUP {r>t} SWAP {r>s} CONCAT", "r ! [r @ {r>t} '/' r @ {r>n}] CONCAT", ">JSON"]),
    (Row, Scalar, &[
        "'id' REC@ filed @ IN", "'n' REC@ filed @ SWAP REC@ NULL ==", "'n' REC@ filed @ SWAP REC@ NOT", "'missing' REC@", "'oddone' REC@",
        "DUP {r>s} SWAP {r>s} AND", "DUP {r>s} SWAP {r>s} OR", "'day' REC@ >DATE", "'day' REC@ >DATE 2024-02-11 <", "DUP {r>n} SWAP {r>n} <=", "2 NTH",
    ]),
    (Row, Row, &[
        "DUP {r>s} 'n' <REC!", "DUP {r>?} 'new' <REC!", "'note' <DEL", "['x' 'n' 'kind' 'no'] ['n' 'x' 'kind' 'id'] RELABEL",
        "DUP {r>s} >BOOL [[TRUE '{r>r}'] [FALSE '{r>r}']] REC SWAP REC@ INTERPRET", "DUP 'kind' REC@ [['a' '{r>r}' LAMBDA] ['b' '{r>r}']] REC SWAP REC@ INTERPRET",
        "r ! [['kind' r @ {r>t}] ['n' r @ {r>n}] ['x' 2]] REC", "'n' REC@ filed @ SWAP REC@", "['z' 1] APPEND", "IDENTITY",
    ]),
    (Row, Anything, &["r ! [r @ {r>s} r @ {r>?}]", "r ! [[TRUE r @ {r>s}] ['a' r @]] REC", "r ! [[TRUE r @ {r>s}]] REC", "KEYS", "VALUES", "DUP", "POP", "r ! [r @ {r>t} r @ {r>n}] UNPACK SWAP POP", "'note' REC@ 'l(.)' RE-MATCH"]),
    (Number, Number, &["-1 *", "2 MOD", "0.5 +", "0 DEFAULT", "ROUND", ">FLOAT", "v !@", "4611686018427387904 *", "1 SWAP /", "THREE *", "DUP 'a' - POP", "DUP 1 > [[TRUE '{n>n}']] REC SWAP REC@ INTERPRET"]),
    (Number, Scalar, &["2 >", "1 ==", "1.5 <", "[1 2 3] IN", "NULL !=", "NOT", "[0 2 20] RANGE-INDEX"]),
    (Number, Text, &[">STR", "1 >FIXED", "2 > [[TRUE \"'big'\"] [FALSE \"'small'\"]] REC SWAP REC@ INTERPRET"]),
    (Text, Text, &["|UPPER", "' ' SPLIT 0 NTH", "'[a-z]+' RE-MATCH 0 RE-MATCH-GROUP", "'a' 'o' RE-REPLACE", "'-' SPLIT '' JOIN", "\"'none'\" *DEFAULT"]),
    (Text, Scalar, &["'a' ==", "'b' >=", "'l.*[12]' RE-MATCH >BOOL", "'a' SWAP IN", "['a' 'c'] IN", "'(' RE-MATCH POP 1", "'.' RE-MATCH DUP ==", "'.' RE-MATCH v ! [v @] [v @] =="]),
    (Text, Number, &["LENGTH", "' ' SPLIT LENGTH"]),
    (Text, Texts, &["' ' SPLIT", "'[a-z]' RE-MATCH-ALL"]),
    (Scalar, Scalar, &["NOT", ">BOOL", "'?' DEFAULT", "DUP =="]),
    (Rows, Rows, &[
        "'{r>s}' SELECT", "'{r>s}' SELECT", "'{r>r}' MAP", "'{r>n}' SORT-w/FORTHIC", "'{r>s}' SORT-w/FORTHIC", "'r ! [r @ {r>t} r @ {r>n}]' SORT-w/FORTHIC",
        "'x' FIELD-KEY-FUNC SORT-w/KEY-FUNC", "3 TAKE SWAP POP", "2 TAKE POP", "1 DROP", "-2 DROP", "REVERSE", "1 4 SLICE", "'POP 2 MOD' SELECT-w/KEY",
        "{R>G} VALUES FLATTEN", "'n' BY-FIELD VALUES", "{R>G} '{R>r}' MAP VALUES", "NULL APPEND", "UNIQUE", "g !@", "DUP {R>n} v !",
    ]),
    (Rows, Groups, &["'kind' GROUP-BY-FIELD", "'Odd One' GROUP-BY-FIELD", "'{r>s}' GROUP-BY", "'POP 3 MOD' GROUP-BY-w/KEY"]),
    (Rows, Numbers, &["'{r>n}' MAP", "'{r>n} +' MAP-w/KEY", "KEYS"]),
    (Rows, Texts, &["'{r>t}' MAP", "'{r>T}' MAP FLATTEN"]),
    (Rows, Row, &["0 NTH", "2 NTH", "LAST", "g ! [['n' g @ LENGTH] ['x' g @ {R>n}] ['kind' g @ {R>t}]] REC"]),
    (Rows, Number, &["LENGTH", "0 '{r>n} +' REDUCE", "0.5 '{r>n} SWAP +' REDUCE", "1 '{r>n} -' REDUCE", "0 \"SWAP DUP 'a' + POP SWAP {r>n} +\" REDUCE", "\"{r>t} '.' RE-MATCH\" MAP UNIQUE LENGTH", "\"POP ['1' LAMBDA]\" MAP UNIQUE LENGTH", "0 SWAP '{r>n} +' FOREACH"]),
    (Rows, Anything, &["'{r>?}' MAP", "'kind' BY-FIELD", "'{r>s}' MAP", "DUP {R>N} ZIP", "2 GROUPS-OF", "'{r>s}' MAP MAX", "NOT", "'{r>?}' MAP FLATTEN"]),
    (Numbers, Number, &["+", "+", "MAX", "MIN", "DUP + SWAP LENGTH /", "LAST", "*"]),
    (Numbers, Numbers, &["SORT", "UNIQUE", "'{n>n}' MAP", "'{n>s}' SELECT", "'IDENTITY' GROUP-BY 'LENGTH' MAP VALUES"]),
    (Texts, Text, &["MAX", "MIN", "',' JOIN", "1 NTH"]),
    (Texts, Texts, &["SORT", "UNIQUE", "'{t>t}' MAP", "'{t>s}' SELECT"]),
    (Groups, Groups, &["'{R>R}' MAP", "'LENGTH 2 >' SELECT", "'SWAP v ! {R>R}' MAP-w/KEY", "'{R>n} 1 >' SELECT"]),
    (Groups, Rows, &["'a' REC@", "VALUES 'LENGTH' SORT-w/FORTHIC FLATTEN", "'{R>r}' MAP VALUES", "1 REC@"]),
    (Groups, Anything, &["'{R>n}' MAP", "'{R>n}' MAP", "'{R>?}' MAP", "'{R>r}' MAP", "'{R>G} \"{R>n}\" MAP' MAP", "KEYS", "'{R>n}' MAP DUP KEYS SWAP VALUES ZIP SORT"]),
];

/// Writes a report as definitions, so that no quotes need to nest.
struct Writer<'a> {
    random: &'a mut Rng,
    definitions: Vec<String>,
}

fn serves(kind: Kind, wanted: Kind) -> bool {
    kind == wanted || wanted == Anything || (wanted == Scalar && matches!(kind, Number | Text))
}

impl Writer<'_> {
    /// The name of a new word that leads from one kind to another.
    fn word(&mut self, from: Kind, to: Kind, depth: usize) -> String {
        let mut phrases = loop {
            let (mut kind, mut phrases) = (from, Vec::new());
            while phrases.len() < 4 && (phrases.is_empty() || !serves(kind, to) || self.random.bool()) {
                let choices: Vec<_> = PHRASES.iter().filter(|(start, ..)| *start == kind).collect();
                let Some((_, next, texts)) = self.random.choice(choices) else { break };
                phrases.push(pick(self.random, texts).to_owned());
                kind = *next;
            }
            let inner_words = phrases.iter().map(|phrase| phrase.matches('{').count()).sum::<usize>();
            if serves(kind, to)
                && inner_words <= 4_usize.saturating_sub(depth).max(usize::from(from != Row && depth < 12))
            {
                break phrases.join(" ");
            }
        };
        while let Some(start) = phrases.find('{') {
            let kind = |offset: usize| {
                KINDS.iter().find(|(letter, _)| phrases[start + offset..].starts_with(*letter)).unwrap().1
            };
            let name = self.word(kind(1), kind(3), (depth + 1).min(11));
            phrases.replace_range(start..start + 5, &name);
        }
        self.definitions.push(format!(": W{} {phrases} ;", self.definitions.len()));
        format!("W{}", self.definitions.len() - 1)
    }
}

fn report(random: &mut Rng) -> String {
    let mut writer = Writer { random, definitions: Vec::new() };
    let main = writer.word(Rows, Anything, 0);
    let definitions = writer.definitions.join("\n");
    let mut start = String::new();
    for (variable, word) in [("filed", "'id' BY-FIELD"), ("groups", "'kind' GROUP-BY-FIELD")] {
        if definitions.contains(variable) {
            start += &format!("DUP {word} {variable} ! ");
        }
    }
    format!("['r' 'g' 'v' 'count' 'filed' 'groups'] VARIABLES @: THREE 1 2 + ;\n{definitions}\n{start}{main}")
}

#[test]
fn generated_reports_give_the_same_on_columns_and_on_records() {
    let (count, mut succeeded) = (harness::setting("REPORTS", 4000), 0);
    for number in 0..count {
        let random = &mut Rng::with_seed(harness::setting("SEED", 1) << 32 | number);
        let (input, file) = if random.usize(..4) == 0 { json(random) } else { delimited(random) };
        let (program, tuning, compat) = (report(random), columns(random), random.usize(..10) == 0);
        let format = random
            .choice([Format::Csv, Format::Csv, Format::Tsv, Format::Json, Format::JsonLines, Format::Table])
            .unwrap();
        let (tier, tiers) = TIERS[random.choice([0, 0, 0, 0, 1, 1, 2, 3]).unwrap()];
        let expected = Run::new(records(), Tiers::PLAIN, compat).outcome(&input, &file, &program, format);
        let got = Run::new(tuning, tiers, compat).outcome(&input, &file, &program, format);
        assert!(
            got == expected,
            "report {number}, {tier}, {tuning:?}\n{file}\n{program}\n--- got\n{got}\n--- expected\n{expected}"
        );
        succeeded += u64::from(!expected.contains("FAILED"));
    }
    assert!(succeeded > count / 2, "only {succeeded} reports ran to their end");
}
