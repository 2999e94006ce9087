//! The command line's grammar.

use crate::data::{Reading, Writing};
use catena::Language;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::time::Duration;

/// One fast engine for stack languages.
#[derive(Parser)]
#[command(name = "catena", version, after_help = EXAMPLES, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub tool: Option<Tool>,

    /// The program, whose extension gives the language, and then its own arguments. Without one, standard input is run
    #[arg(value_name = "FILE")]
    pub positional: Vec<String>,

    /// Run this text instead of a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,

    /// The language, where no extension gives it [default: forthic]
    #[arg(short, long, value_parser = language)]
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
    #[arg(long)]
    pub no_jit: bool,

    #[command(flatten)]
    pub reading: Reading,

    /// Push a string, after the inputs
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Input")]
    push: Vec<String>,

    /// Push a JSON value, after the inputs
    #[arg(long, value_name = "JSON", allow_hyphen_values = true, help_heading = "Input")]
    push_json: Vec<String>,

    #[command(flatten)]
    pub writing: Writing,

    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    /// Stop after so many calls and rounds of loops
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_steps: Option<u64>,

    /// Stop when values take more than this, such as 200M or 2G [default: half the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    pub max_memory: Option<usize>,

    /// The values of `--push` and `--push-json`, in the order in which they were given.
    #[arg(skip)]
    pub parameters: Vec<Parameter>,
}

#[derive(Subcommand)]
pub enum Tool {
    /// Print the type of a Cat expression
    Type {
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
    },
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
        let matches = Arguments::command().get_matches();
        let mut arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let texts = positions(&matches, "push").zip(arguments.push.drain(..).map(Parameter::Text));
        let values = positions(&matches, "push_json").zip(arguments.push_json.drain(..).map(Parameter::Json));
        let mut parameters: Vec<_> = texts.chain(values).collect();
        parameters.sort_by_key(|(position, _)| *position);
        arguments.parameters = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        arguments
    }
}

fn positions(matches: &ArgMatches, id: &str) -> impl Iterator<Item = usize> {
    matches.indices_of(id).into_iter().flatten()
}

fn language(name: &str) -> Result<Language, String> {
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
