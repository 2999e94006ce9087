//! The pages in `docs/` say what is true: their examples run, and their tables come from the declarations.

use crate::cases::in_project;
use crate::{cli, harness};
use catena::Language;
use catena_engine::Tiers;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

fn page(language: Language) -> PathBuf {
    in_project(&format!("docs/{}.md", language.name()))
}

/// Holds a file that is made by a program against what the program makes now.
#[track_caller]
pub fn assert_current(path: &str, wanted: &str) {
    if std::env::var_os("UPDATE_PAGES").is_some() {
        return fs::write(in_project(path), wanted).unwrap();
    }
    assert!(
        fs::read_to_string(in_project(path)).unwrap() == wanted,
        "{path} is stale: run the tests with UPDATE_PAGES=1"
    );
}

#[test]
fn the_reference_pages_are_those_of_the_declarations() {
    for name in Language::ALL.iter().map(|language| language.name()) {
        assert_current(&format!("docs/words/{name}.md"), &cli::call(&[], &["doc", "--lang", name, "--markdown"], "").1);
    }
}

/// An example ends with a comment that holds what it prints.
#[test]
fn each_example_prints_what_its_comment_says() {
    for language in Language::ALL {
        let text =
            fs::read_to_string(page(*language)).unwrap() + &fs::read_to_string(in_project("docs/costs.md")).unwrap();
        let examples: Vec<&str> = text.split(&format!("```{}\n", language.name())).skip(1).collect();
        assert!(examples.len() >= 3, "{language:?}");
        for example in examples.iter().map(|rest| rest.split_once("\n```").unwrap().0) {
            let (_, wanted) = example.rsplit_once(" // ").or(example.rsplit_once(" # ")).unwrap();
            let (mut engine, output) = harness::engine_with_console(Tiers::default(), false, "");
            engine.run(*language, "example", example).and_then(|()| engine.print_stack()).unwrap();
            assert_eq!(output.text().trim_end(), wanted, "{example}");
        }
    }
}

#[test]
fn the_operator_tables_are_those_of_the_declarations() {
    let cell = |code: &str| {
        code.split('\n').map(|line| format!("`{}`", line.replace('|', "\\|"))).collect::<Vec<_>>().join("<br>")
    };
    let mut tables = String::new();
    for (_, topic) in catena_engine::Language::topics(&catena_yocto::Yocto) {
        write!(
            tables,
            "\n### {}\n\n| | effect | does | example | leaves |\n| --- | --- | --- | --- | --- |\n",
            topic.title
        )
        .unwrap();
        for word in topic.words {
            let stack = harness::run(Language::Yocto, word.example.program).unwrap();
            let cells = [word.name, word.effect, word.example.program, &stack[1..stack.len() - 1]].map(cell);
            writeln!(tables, "| {} | {} | {} | {} | {} |", cells[0], cells[1], word.summary, cells[2], cells[3])
                .unwrap();
        }
    }
    let (start, end) = ("<!-- made from the declarations -->\n", "\n<!-- end -->");
    let text = fs::read_to_string(page(Language::Yocto)).unwrap();
    let wanted =
        format!("{}{start}{tables}{end}{}", text.split_once(start).unwrap().0, text.split_once(end).unwrap().1);
    assert_current("docs/yocto.md", &wanted);
}

/// In a `console` block, each line after `$ ` is a command, and the others are what the commands print.
#[cfg(unix)]
#[test]
fn each_command_prints_what_its_page_shows() {
    let programs = PathBuf::from(env!("CARGO_BIN_EXE_catena")).parent().unwrap().display().to_string();
    let pages =
        fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut count = 0;
    for page in pages.chain([in_project("README.md")]) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(in_project("examples"), folder.path().join("examples")).unwrap();
        for block in text.split("```console\n").skip(1).map(|rest| rest.split_once("\n```").unwrap().0) {
            let (commands, shown): (Vec<_>, Vec<_>) = block.lines().partition(|line| line.starts_with("$ "));
            let script = commands
                .iter()
                .fold(format!("exec 2>&1; PATH='{programs}':$PATH"), |script, line| script + "\n" + &line[2..]);
            let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(&folder).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), shown.join("\n"), "{}", page.display());
            count += 1;
        }
    }
    assert!(count >= 10);
}
