//! Files as libraries: the words of one language, callable from the others.

use super::{Machine, Request};
use crate::tooling::Role;
use crate::{Assembler, Code, Fault, Language, Op, Result, Source, Stack, Text};
use foldhash::HashMap;
use std::mem;
use std::path::Path;
use std::rc::Rc;

/// Each library that is being loaded has a run of its own on the native stack.
const DEEPEST_LOADING: usize = 40;

/// The words of a file, each with code that any language can call.
pub type Library = Rc<[(Text, Rc<Code>)]>;

#[derive(Default)]
pub(super) struct Linker {
    /// By a file's last name and its text, so that every path to it leads to one library.
    libraries: HashMap<(String, Text), Library>,
    /// The program, and the files that are being loaded for it.
    loading: Vec<Rc<Source>>,
    /// The words that all languages see, and the file of each, unless it is the host's.
    shared: HashMap<Text, (Rc<Code>, Option<String>)>,
    only_reads: bool,
}

impl Linker {
    pub(super) fn has_libraries(&self) -> bool {
        !self.libraries.is_empty()
    }
}

fn key(source: &Source) -> (String, Text) {
    let name = source.name.as_deref().and_then(|name| Path::new(name).file_name());
    (name.unwrap_or_default().display().to_string(), source.text.clone())
}

impl Assembler {
    /// The code by which others call a word. As a template that is never finished early, it keeps its caller in a trace.
    pub fn gate(language: &'static dyn Language, name: &Text, body: impl FnOnce(&mut Assembler)) -> (Text, Rc<Code>) {
        let mut code = Assembler::template(language);
        body(&mut code);
        code.forbid_tail_calls();
        (name.clone(), code.finish(Some(name.clone())))
    }
}

impl Machine {
    /// Says which file the program that runs next is, for it to find its imports.
    pub fn set_program(&mut self, source: &Rc<Source>) {
        self.linker.loading.clear();
        self.linker.loading.push(source.clone());
    }

    /// The file whose top level is running.
    pub fn running_file(&self) -> Rc<Source> {
        self.linker.loading.last().cloned().unwrap_or_else(|| Source::fragment(Text::default()))
    }

    /// The language that a file's extension stands for.
    pub fn language_of(&self, path: &str) -> Option<&'static dyn Language> {
        let extension = Path::new(path).extension()?;
        self.languages.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }

    /// The library of a file that has been loaded.
    pub fn loaded_library(&self, source: &Source) -> Option<Library> {
        self.linker.libraries.get(&key(source)).cloned()
    }

    /// The library of a file. The first time, its top level runs on a stack of its own.
    pub fn library(&mut self, language: &'static dyn Language, source: &Rc<Source>) -> Result<Library> {
        let loading = &self.linker.loading;
        if let Some(first) = loading.iter().position(|outer| key(outer) == key(source)) {
            let chain: Vec<_> =
                loading[first..].iter().chain([source]).filter_map(|file| file.name.as_deref()).collect();
            return Err(Fault::new(format!("the imports form a cycle: {}", chain.join(" → "))));
        } else if let Some(library) = self.loaded_library(source) {
            return Ok(library);
        } else if loading.len() > DEEPEST_LOADING {
            return Err(Fault::new(format!("imports are nested more than {DEEPEST_LOADING} deep")));
        }
        self.add_file(source.clone());
        self.linker.loading.push(source.clone());
        let library = if self.linker.only_reads {
            Ok(self.names_in(language, source))
        } else {
            language.library(self, source).map(Library::from)
        };
        self.linker.loading.pop();
        library.inspect(|library| _ = self.linker.libraries.insert(key(source), library.clone()))
    }

    /// From now on no library runs: its words are those that its text seems to define, and they do nothing.
    pub fn only_read_libraries(&mut self) {
        self.linker.only_reads = true;
    }

    fn names_in(&mut self, language: &'static dyn Language, source: &Rc<Source>) -> Library {
        let tokens = language.tooling().outline(self, source).tokens;
        let defined = tokens.iter().filter(|token| matches!(token.role, Role::Definition | Role::Variable));
        let names = defined.flat_map(|token| [token.name.clone(), source.text[token.range.clone()].into()]);
        names.map(|name| Assembler::gate(language, &name, |_| {})).collect()
    }

    /// Lets the other languages see what one has defined, for a prompt that changes language.
    pub fn share_definitions(&mut self, of: &'static dyn Language) -> Result<()> {
        for name in of.tooling().defined_names(self) {
            let Some(code) = of.word_named(self, &name) else { continue };
            let mut others = self.languages.iter().filter(|other| other.name() != of.name());
            others.try_for_each(|other| other.learn(self, &name, &code))?;
            self.linker.shared.insert(name, (code, None));
        }
        Ok(())
    }

    /// Runs code to its end in the middle of a word or of compiling, and gives the stack that it has made.
    pub fn run_apart(&mut self, code: Rc<Code>) -> Result<Stack> {
        let (stack, held) = (mem::take(&mut self.stack), mem::take(&mut self.held));
        let (frames, handlers) = (mem::take(&mut self.frames), mem::take(&mut self.handlers));
        let (destination, stack_limit) = (self.destination.take(), self.native.stack_limit);
        self.versions.outer_runs += 1;
        let result = self.run(code);
        self.versions.outer_runs -= 1;
        crate::memory::credit(mem::replace(&mut self.frames, frames).capacity() * size_of::<super::Frame>());
        (self.held, self.handlers, self.destination, self.native.stack_limit) =
            (held, handlers, destination, stack_limit);
        self.request = Some(Request::Recheck);
        let made = mem::replace(&mut self.stack, stack);
        result.map(|()| made).map_err(|mut fault| {
            fault.is_from_inner_run = true;
            fault
        })
    }

    /// Makes words visible to every language. `file` is where they are from, unless they are the host's.
    pub fn share(&mut self, words: &[(Text, Rc<Code>)], file: Option<&str>) -> Result<()> {
        for (name, code) in words {
            let other =
                self.linker.shared.get(name).filter(|(old, _)| !Rc::ptr_eq(old, code) && !self.linker.only_reads);
            if let Some((_, other)) = other.filter(|(_, other)| other.is_some() || file.is_some()) {
                let [first, second] = [other.as_deref(), file].map(|file| file.unwrap_or("the host"));
                return Err(Fault::new(format!("`{name}` is defined by both {first} and {second}")));
            }
        }
        for (name, code) in words {
            self.linker.shared.insert(name.clone(), (code.clone(), file.map(String::from)));
            self.languages.iter().try_for_each(|language| language.learn(self, name, code))?;
        }
        Ok(())
    }

    /// The words that all languages see.
    pub fn shared_words(&self) -> impl Iterator<Item = (&Text, &Rc<Code>)> {
        self.linker.shared.iter().map(|(name, (code, _))| (name, code))
    }

    /// Code that calls a word as a language knows it now, or else one that all see.
    pub fn caller_of(&mut self, language: &'static dyn Language, name: &str) -> Result<Rc<Code>> {
        let code = language.word_named(self, name).or_else(|| Some(self.linker.shared.get(name)?.0.clone()));
        let mut caller = Assembler::new(language);
        caller.at(crate::Span::new(&Source::file("(call)", name), 0..name.len()));
        caller.op(Op::Call(
            code.ok_or_else(|| Fault::unknown("word", name, self.linker.shared.keys().map(Text::as_str)))?,
        ));
        Ok(caller.finish(None))
    }
}
