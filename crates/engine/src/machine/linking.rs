//! Files as libraries: the words of one language, callable from the others.

use super::{Frame, Machine, Request};
use crate::tooling::Role;
use crate::{Assembler, Code, Language, Op, Stack};
use catena_values::Span;
use catena_values::memory;
use catena_values::{Fault, Result, Source, Text};
use foldhash::HashMap;
use std::mem;
use std::path::Path;
use std::rc::Rc;

/// Each library that is being loaded has a run of its own on the native stack.
const DEEPEST_LOADING: usize = 40;

/// The words of a file, each with code that any language can call.
pub type Library = Rc<[(Text, Rc<Code>)]>;

/// The files that a machine has loaded, and the words that its languages share.
#[derive(Default)]
pub struct Linker {
    /// The languages that can call each other.
    pub languages: &'static [&'static dyn Language],
    /// Where errors in code strings may point to.
    pub(super) files: Vec<Rc<Source>>,
    libraries: HashMap<FileKey, Library>,
    /// The program, and the files that are being loaded for it.
    loading: Vec<Rc<Source>>,
    /// The words that all languages see.
    shared: HashMap<Text, SharedWord>,
    only_reads: bool,
}

struct SharedWord {
    code: Rc<Code>,
    /// Where it is from, unless it is the host's.
    file: Option<String>,
}

impl Linker {
    /// Lets errors in code strings point into this file.
    pub fn add_file(&mut self, source: Rc<Source>) {
        self.files.retain(|file| file.name != source.name);
        self.files.push(source);
    }

    /// Says which file the program that runs next is, for it to find its imports.
    pub fn set_program(&mut self, source: &Rc<Source>) {
        self.loading.clear();
        self.loading.push(source.clone());
    }

    /// The file whose top level is running.
    pub fn running_file(&self) -> Rc<Source> {
        self.loading.last().cloned().unwrap_or_else(|| Source::fragment(Text::default()))
    }

    /// The language that a file's extension stands for.
    pub fn language_of(&self, path: &str) -> Option<&'static dyn Language> {
        let extension = Path::new(path).extension()?;
        self.languages.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.facts().extension))
    }

    /// The library of a file that has been loaded.
    pub fn loaded_library(&self, source: &Source) -> Option<Library> {
        self.libraries.get(&key(source)).cloned()
    }

    /// From now on no library runs: its words are those that its text seems to define, and they do nothing.
    pub fn only_read_libraries(&mut self) {
        self.only_reads = true;
    }

    /// The words that all languages see.
    pub fn shared_words(&self) -> impl Iterator<Item = (&Text, &Rc<Code>)> {
        self.shared.iter().map(|(name, word)| (name, &word.code))
    }

    pub(super) fn has_libraries(&self) -> bool {
        !self.libraries.is_empty()
    }
}

/// A file by its last name and its text, so that every path to it leads to one library.
#[derive(PartialEq, Eq, Hash)]
struct FileKey {
    name: String,
    text: Text,
}

fn key(source: &Source) -> FileKey {
    let name = source.name.as_deref().and_then(|name| Path::new(name).file_name());
    FileKey { name: name.unwrap_or_default().display().to_string(), text: source.text.clone() }
}

impl Machine {
    /// The library of a file. The first time, its top level runs on a stack of its own.
    pub fn library(&mut self, language: &'static dyn Language, source: &Rc<Source>) -> Result<Library> {
        let loading = &self.linker.loading;
        if let Some(first) = loading.iter().position(|outer| key(outer) == key(source)) {
            let chain: Vec<_> =
                loading[first..].iter().chain([source]).filter_map(|file| file.name.as_deref()).collect();
            return Err(Fault::new(format!("the imports form a cycle: {}", chain.join(" → "))));
        } else if let Some(library) = self.linker.loaded_library(source) {
            return Ok(library);
        } else if loading.len() > DEEPEST_LOADING {
            return Err(Fault::new(format!("imports are nested more than {DEEPEST_LOADING} deep")));
        }
        self.linker.add_file(source.clone());
        self.linker.loading.push(source.clone());
        let library = if self.linker.only_reads {
            Ok(self.names_in(language, source))
        } else {
            language.library(self, source).map(Library::from)
        };
        self.linker.loading.pop();
        let library = library?;
        self.linker.libraries.insert(key(source), library.clone());
        Ok(library)
    }

    fn names_in(&mut self, language: &'static dyn Language, source: &Rc<Source>) -> Library {
        let tokens = language.facts().tooling.outline(self, source).tokens;
        let defined = tokens.iter().filter(|token| matches!(token.role, Role::Definition | Role::Variable));
        let names = defined.flat_map(|token| [token.name.clone(), source.text[token.range.clone()].into()]);
        names.map(|name| Assembler::gate(language, &name, |_| {})).collect()
    }

    /// Lets the other languages see what one has defined, for a prompt that changes language.
    pub fn share_definitions(&mut self, of: &'static dyn Language) -> Result<()> {
        for name in of.facts().tooling.defined_names(self) {
            let Some(code) = of.word_named(self, &name) else { continue };
            for other in self.linker.languages {
                if *other != of {
                    other.learn(self, &name, &code)?;
                }
            }
            self.linker.shared.insert(name, SharedWord { code, file: None });
        }
        Ok(())
    }

    /// Runs code to its end in the middle of a word or of compiling, and gives the stack that it has made.
    pub fn run_apart(&mut self, code: Rc<Code>) -> Result<Stack> {
        let outer_stack = mem::take(&mut self.stack);
        let outer_calls = mem::take(&mut self.calls);
        let stack_limit = self.native.stack_limit;
        self.versions.outer_runs += 1;
        let result = self.run(code);
        self.versions.outer_runs -= 1;
        self.native.stack_limit = stack_limit;
        let calls = mem::replace(&mut self.calls, outer_calls);
        memory::credit(calls.frames.capacity() * size_of::<Frame>());
        self.calls.request = Some(Request::Recheck);
        let made = mem::replace(&mut self.stack, outer_stack);
        if let Err(mut fault) = result {
            fault.is_from_inner_run = true;
            return Err(fault);
        }
        Ok(made)
    }

    /// Makes words visible to every language. `file` is where they are from, unless they are the host's.
    pub fn share(&mut self, words: &[(Text, Rc<Code>)], file: Option<&str>) -> Result<()> {
        for (name, code) in words {
            let Some(other) = self.linker.shared.get(name) else { continue };
            let are_both_the_hosts = other.file.is_none() && file.is_none();
            if !(Rc::ptr_eq(&other.code, code) || are_both_the_hosts || self.linker.only_reads) {
                let [first, second] = [other.file.as_deref(), file].map(|file| file.unwrap_or("the host"));
                return Err(Fault::new(format!("`{name}` is defined by both {first} and {second}")));
            }
        }
        for (name, code) in words {
            self.linker.shared.insert(name.clone(), SharedWord { code: code.clone(), file: file.map(String::from) });
            for language in self.linker.languages {
                language.learn(self, name, code)?;
            }
        }
        Ok(())
    }

    /// Code that calls a word as a language knows it now, or else one that all see.
    pub fn caller_of(&mut self, language: &'static dyn Language, name: &str) -> Result<Rc<Code>> {
        let shared = self.linker.shared.get(name).map(|word| word.code.clone());
        let Some(code) = language.word_named(self, name).or(shared) else {
            return Err(Fault::unknown("word", name, self.linker.shared.keys().map(Text::as_str)));
        };
        let mut caller = Assembler::new(language);
        caller.at(Span::new(&Source::file("(call)", name), 0..name.len()));
        caller.op(Op::Call(code));
        Ok(caller.finish(None))
    }
}
