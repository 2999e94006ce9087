//! Tables of a real size: in little memory, under the other limits, and in the hands of those who know no columns.

use crate::cli;
use catena::{Engine, ErrorKind, Format, Input, Language, Limits, Options, Output};
use catena_engine::memory_host::Buffer;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

const ROWS: usize = 100_000;

/// About 6 MB, which are over 25 MB as records.
static SALES: LazyLock<String> = LazyLock::new(|| {
    let mut file = String::from("id,store,cents,note\n");
    for id in 0..ROWS {
        writeln!(file, "{id},S{},{},the note on sale number {id} is rather long", id % 7, id * 7919 % 1000).unwrap();
    }
    file
});

fn engine_with_sales(limits: Limits) -> (Engine, Buffer) {
    let output = Buffer::default();
    let mut engine = Engine::with_options(Options::default().output(output.clone()));
    engine.set_limits(limits);
    engine.read(Language::Forthic, &Input::named("sales.csv"), SALES.as_bytes()).unwrap();
    (engine, output)
}

fn as_csv(limits: Limits, program: &str) -> String {
    let (mut engine, output) = engine_with_sales(limits);
    engine.run(Language::Forthic, "report", program).unwrap();
    engine.write(&mut Output::new(Format::Csv)).unwrap();
    output.text()
}

#[test]
fn reports_run_in_less_memory_than_the_file_has() {
    let little = Limits::default().memory(4 << 20);
    assert!(as_csv(little, "") == *SALES);
    let total = (0..ROWS).filter(|id| id % 7 == 0).map(|id| id * 7919 % 1000).sum::<usize>();
    let totals = as_csv(little, ": CENTS 'cents' REC@ ; 'store' GROUP-BY-FIELD \"'CENTS' MAP +\" MAP");
    assert!(totals.starts_with(&format!("key,value\nS0,{total}\n")), "{totals}");
    for program in [
        "\"'cents' REC@ -1 *\" SORT-w/FORTHIC",
        "['all'] VARIABLES DUP 'id' BY-FIELD all ! \"'cents' REC@ all @ SWAP REC@ 'note' REC@\" MAP",
        "\"'note' REC@ '.*77' RE-MATCH\" SELECT \"['id' 'note'] DUP RELABEL\" MAP",
        "0 SWAP \"'note' REC@ LENGTH +\" FOREACH",
    ] {
        assert!(as_csv(little, program) == as_csv(Limits::default(), program), "{program}");
    }
}

#[test]
fn a_table_gives_its_memory_and_its_disk_back() {
    let (mut engine, _) = engine_with_sales(Limits::default().memory(4 << 20).spill(16 << 20));
    for _ in 0..8 {
        engine.run(Language::Forthic, "report", "'store' GROUP-BY-FIELD 'LENGTH' MAP VALUES +").unwrap();
        assert_eq!(engine.pop::<usize>().unwrap(), ROWS);
        engine.read(Language::Forthic, &Input::named("sales.csv"), SALES.as_bytes()).unwrap();
    }
}

#[test]
fn columns_make_way_for_a_program_that_needs_the_memory() {
    let (mut engine, _) = engine_with_sales(Limits::default().memory(16 << 20));
    engine.run(Language::Forthic, "report", "[0] 800000 * LENGTH SWAP LAST 'id' REC@ +").unwrap();
    assert_eq!(engine.pop::<usize>().unwrap(), 800_000 + ROWS - 1);
}

#[test]
fn what_cannot_fit_names_the_file_the_limit_and_the_way_out() {
    let files = [("sales.csv", SALES.as_str())];
    let call = |flags: &[&str], message: &str| {
        cli::assert_fails(&files, &[&["-i", "sales.csv", "--max-memory", "4M"], flags].concat(), 1, message);
    };
    call(&["-e", "'>JSON' MAP UNIQUE '' JOIN"], "sales.csv and the work on it do not fit in 4 MiB: raise --max-memory");
    call(
        &["-e", "LENGTH", "--max-spill", "0"],
        "sales.csv does not fit in 4 MiB of memory and no disk: raise --max-memory or --max-spill",
    );
    call(&["-e", "LENGTH", "--max-spill", "1M"], "sales.csv does not fit in 4 MiB of memory and 1 MiB of disk");
    call(&["-e", "ln", "--lang", "fflat"], "sales.csv and the work on it do not fit in 4 MiB");
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_no_file_is_left() {
    let (folder, temporary) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("sales.csv"), &*SALES).unwrap();
    let run = |prelude: &str, temporary: &Path| {
        let script = format!("{prelude} exec \"$0\" -i sales.csv --max-memory 4M -e LENGTH");
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_catena")]).current_dir(folder.path()).env("TMPDIR", temporary);
        let output = command.output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    assert_eq!(run("", temporary.path()), (0, format!("{ROWS}\n")));
    for (prelude, temporary) in [("ulimit -f 100;", temporary.path()), ("", &folder.path().join("missing"))] {
        let (status, shown) = run(prelude, temporary);
        let cause = format!(
            "sales.csv does not fit in the memory limit of 4 MiB, and a temporary file in {} fails",
            temporary.display()
        );
        assert!(status == 1 && shown.contains(&cause) && shown.contains("TMPDIR"), "{shown}");
    }
    assert_eq!(std::fs::read_dir(temporary.path()).unwrap().count(), 0);
}

#[test]
fn kernels_are_held_to_the_limits() {
    for work in ["'id' GROUP-BY-FIELD", "'note' FIELD-KEY-FUNC SORT-w/KEY-FUNC", "'LENGTH' MAP"] {
        let stopped = |limits: Limits, program: &str| {
            let (mut engine, _) = engine_with_sales(Limits::default());
            engine.set_limits(limits);
            engine.run(Language::Forthic, "report", program).unwrap_err().to_string()
        };
        let forever = format!("\"DUP {work} POP\" 100000000 <REPEAT");
        assert!(stopped(Limits::default().steps(100), work).contains("step limit"), "{work}");
        assert!(stopped(Limits::default().time(Duration::from_millis(20)), &forever).contains("time limit"), "{work}");

        let (mut engine, _) = engine_with_sales(Limits::default());
        let canceller = engine.canceller();
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20));
            canceller.cancel();
        });
        assert_eq!(engine.run(Language::Forthic, "report", &forever).unwrap_err().kind(), ErrorKind::Cancelled);
        canceller.join().unwrap();
    }
}

#[test]
fn other_languages_and_the_host_see_records() {
    #[derive(serde::Deserialize, PartialEq, Debug)]
    struct Sale {
        id: usize,
        store: String,
    }
    let (mut engine, _) = engine_with_sales(Limits::default());
    engine.run(Language::Forthic, "report", "DUP DUP DUP 'store' GROUP-BY-FIELD").unwrap();
    engine.run(Language::FFlat, "report", "'S3' @ [ 'id' @ ] map 0 [ + ] reduce").unwrap();
    assert_eq!(engine.pop::<usize>().unwrap(), (0..ROWS).filter(|id| id % 7 == 3).sum::<usize>());
    engine.run(Language::Cat, "report", "count popd").unwrap();
    assert_eq!(engine.pop::<usize>().unwrap(), ROWS);
    engine.run(Language::Forthic, "report", "\"'id' REC@ 9 ==\" SELECT").unwrap();
    assert_eq!(engine.pop::<Vec<Sale>>().unwrap(), [Sale { id: 9, store: "S2".into() }]);
    assert_eq!(engine.pop::<Vec<Sale>>().unwrap().len(), ROWS);
}

#[test]
fn a_word_on_part_of_a_table_does_not_pay_for_the_whole() {
    for (prepare, each_row) in [
        ("DUP 'store' GROUP-BY-FIELD", "'store' REC@ kept @ SWAP REC@ 1 DROP 0 NTH 'id' REC@"),
        ("DUP 'id' GROUP-BY-FIELD VALUES", "'id' REC@ kept @ SWAP DUP SLICE FLATTEN LENGTH"),
        ("DUP 'cents' GROUP-BY-FIELD VALUES 2 TAKE SWAP POP", "POP kept @ 'LENGTH' MAP +"),
        ("[0] 10000 *", "'id' REC@ kept @ SWAP DEFAULT"),
    ] {
        for word in ["MAP", "FOREACH"] {
            let (mut engine, _) = engine_with_sales(Limits::default().steps(100_000).memory(64 << 20).spill(0));
            let program = format!("['kept'] VARIABLES {prepare} kept ! 5000 TAKE \"{each_row}\" {word}");
            engine.run(Language::Forthic, "report", &program).unwrap_or_else(|error| panic!("{program}: {error}"));
        }
    }
}
