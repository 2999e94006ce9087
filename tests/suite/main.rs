//! The package's tests, as one binary so that they link once.

mod cases;
mod cat;
mod cli;
mod data;
mod declarations;
mod embedding;
mod errors;
mod fflat;
mod growth;
mod harness;
mod limits;
mod linking;
mod native;
mod optimiser;
mod pages;
mod random_programs;
mod stored_files;
mod warnings;
mod yocto;
