//! The command line's grammar.

use crate::data::{Reading, Writing};
use crate::failure;
use catena::{Language, Limits, Options};
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::io::{self, IsTerminal};
use std::time::Duration;

/// One fast engine for stack languages.
#[derive(Parser)]
#[command(name = "catena", version, after_help = EXAMPLES, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub tool: Option<Tool>,

    /// The program, whose extension gives the language, and then its own arguments. Without one, a terminal gets a prompt, and any other standard input is run
    #[arg(value_name = "FILE")]
    pub positional: Vec<String>,

    /// Run this text instead of a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true, global = true)]
    pub code: Option<String>,

    /// The language, where no extension gives it [default: forthic]
    #[arg(short, long, value_parser = language, global = true)]
    pub lang: Option<Language>,

    /// Give words their original interpreter's meaning where it departs from its manual
    #[arg(long, global = true)]
    pub compat: bool,

    /// Make the words of a file in any of the languages callable
    #[arg(long = "use", value_name = "FILE", global = true)]
    pub libraries: Vec<String>,

    /// Let programs reach no file, environment variable, login name or window. Files that are named here still work
    #[arg(long, global = true, help_heading = "Limits")]
    pub sandbox: bool,

    /// Only interpret: compile nothing to machine code
    #[arg(long, global = true)]
    pub no_jit: bool,

    /// Show each word with the stack after it, on standard error
    #[arg(long)]
    pub trace: bool,

    /// Show the calls and the time of each word, on standard error
    #[arg(long)]
    pub profile: bool,

    #[command(flatten)]
    pub reading: Reading,

    /// Push a string, after the inputs
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, global = true, help_heading = "Input")]
    push: Vec<String>,

    /// Push a JSON value, after the inputs
    #[arg(long, value_name = "JSON", allow_hyphen_values = true, global = true, help_heading = "Input")]
    push_json: Vec<String>,

    #[command(flatten)]
    pub writing: Writing,

    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds, global = true, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    /// Stop after so many calls and rounds of loops
    #[arg(long, value_name = "N", global = true, help_heading = "Limits")]
    pub max_steps: Option<u64>,

    /// Stop when values take more than this, such as 200M or 2G [default: half the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = size, global = true, help_heading = "Limits")]
    pub max_memory: Option<usize>,
    /// The most disk for the columns of an input that do not fit in memory; 0 for none [default: 100 times the memory]
    #[arg(long, value_name = "SIZE", value_parser = size, global = true, help_heading = "Limits")]
    pub max_spill: Option<usize>,

    /// The values of `--push` and `--push-json`, in the order in which they were given.
    #[arg(skip)]
    pub parameters: Vec<Parameter>,
}

#[derive(Subcommand)]
pub enum Tool {
    /// Find faults in programs without running them
    Check {
        #[arg(value_name = "FILE", required_unless_present = "code")]
        files: Vec<String>,
    },
    /// Run the tests that are written in files
    Test {
        #[arg(value_name = "FILE", required_unless_present = "code")]
        files: Vec<String>,
    },
    /// Describe a word, search for one, or list them all
    Doc {
        #[arg(allow_hyphen_values = true)]
        word: Option<String>,
        /// Print the whole reference as Markdown
        #[arg(long, conflicts_with = "word")]
        markdown: bool,
    },
    /// Print the type of a Cat expression
    Type {
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
    },
    /// Be a language server for an editor, on standard input and output
    Lsp {
        /// Some editors add this to say the same
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

const EXAMPLES: &str = "\
Examples:
  catena --input orders.csv revenue.forthic
  catena -e '[1 2 3] \"DUP *\" MAP'

Exit status: 0 success, 1 a fault of the program or its data or a limit reached, 2 a wrong call, 130 an interrupt.";

pub enum Parameter {
    Text(String),
    Json(String),
}

impl Arguments {
    /// The arguments of this process. A wrong call, `--help` and `--version` end it here.
    pub fn of_process() -> Arguments {
        let matches = Arguments::command().try_get_matches().unwrap_or_else(|answer| {
            let status = match failure::written(answer.print()) {
                Err(failure) if !answer.use_stderr() => failure.report(),
                _ => answer.exit_code(),
            };
            std::process::exit(status)
        });
        let mut arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let texts = positions(&matches, "push").zip(arguments.push.drain(..).map(Parameter::Text));
        let values = positions(&matches, "push_json").zip(arguments.push_json.drain(..).map(Parameter::Json));
        let mut parameters: Vec<_> = texts.chain(values).collect();
        parameters.sort_by_key(|(position, _)| *position);
        arguments.parameters = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        arguments
    }

    pub fn wants_prompt(&self) -> bool {
        let is_for_a_program = self.reading.each || self.writing.is_given();
        self.code.is_none() && self.positional.is_empty() && !is_for_a_program && io::stdin().is_terminal()
    }

    pub fn options(&self) -> Options {
        Options::default().compat(self.compat).system_access(!self.sandbox).jit(!self.no_jit).on_warning(failure::show)
    }

    /// The limits, when so much of the time has gone.
    pub fn limits(&self, elapsed: Duration) -> Limits {
        let limits = Limits::default();
        let limits = self.timeout.map_or(limits, |time| limits.time(time.saturating_sub(elapsed)));
        let limits = self.max_steps.map_or(limits, |steps| limits.steps(steps));
        let limits = self.max_spill.map_or(limits, |bytes| limits.spill(bytes as u64));
        self.max_memory.map_or(limits, |bytes| limits.memory(bytes))
    }
}

fn positions(matches: &ArgMatches, id: &str) -> impl Iterator<Item = usize> {
    matches.indices_of(id).into_iter().flatten()
}

pub fn language(name: &str) -> Result<Language, String> {
    let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
    Language::from_name(name).ok_or_else(|| format!("the languages are: {}", names.join(", ")))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("write a number of seconds, such as 10 or 0.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) =
        text.split_at(text.find(|character: char| character.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power =
        ["", "K", "M", "G", "T"].iter().position(|known| *known == unit.trim_end_matches("IB").trim_end_matches('B'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number @ 0.0..), Some(power)) => Ok((number * 1024_f64.powi(power as i32)) as usize),
        _ => Err("write a size in bytes, or with K, M or G, such as 200M"),
    }
}
