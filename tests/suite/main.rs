//! The package's tests, as one binary so that they link once.

mod aliasing;
mod awkward;
mod cases;
mod cat;
mod checker;
mod cli;
mod data;
mod declarations;
mod embedding;
mod errors;
mod fflat;
mod growth;
mod harness;
mod large_tables;
mod limits;
mod linking;
mod lsp;
mod native;
mod optimiser;
mod pages;
#[cfg(unix)]
mod prompt;
mod random_programs;
mod source_files;
mod stored_files;
mod tables;
mod tools;
mod warnings;
mod yocto;
