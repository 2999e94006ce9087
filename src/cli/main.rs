//! The `catena` command. It uses nothing but the package's public API.

mod allocator;
mod arguments;
mod completion;
mod data;
mod doc;
mod failure;
mod lsp;
mod pipes;
mod progress;
mod prompt;
mod run;
mod source;
mod stopping;
mod tools;

use arguments::{Arguments, Tool};

#[global_allocator]
static ALLOCATOR: allocator::Mimalloc = allocator::Mimalloc;

fn main() {
    stopping::survive_file_size_limit();
    let call = Arguments::of_process();
    let outcome = match &call.tool {
        None if call.wants_prompt() => prompt::converse(&call),
        None => run::run(&call),
        Some(Tool::Check { files }) => tools::check(&call, files),
        Some(Tool::Test { files }) => tools::test(&call, files),
        Some(Tool::Type { expression }) => tools::print_type(&call, expression),
        Some(Tool::Doc { word, markdown }) => doc::print(&call, word.as_deref(), *markdown),
        Some(Tool::Lsp { .. }) => lsp::serve(&call),
        Some(Tool::Completions { shell }) => tools::print_completions(*shell),
    };
    std::process::exit(outcome.map_or_else(|failure| failure.report(), |()| 0));
}
