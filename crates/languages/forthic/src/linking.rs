//! Files as modules, and a module's words as others call them.

use crate::dictionary::{self, CLOSE_MODULE, Dictionary, Module, ModuleId};
use crate::{Forthic, compiler};
use catena_engine::{Assembler, Code, Machine, Meaning};
use catena_toolbox::files;
use catena_values::{Result, Source, Text};
use std::path::Path;
use std::rc::Rc;

/// The words that do not run code, and yet depend on the module stack.
const MODULE_WORDS: [&str; 4] = ["VARIABLES", "EXPORT", "USE-MODULES", "MEMO"];

/// Marks a definition that does the same whichever modules are on the stack.
pub(crate) struct SelfContained;

pub(crate) fn is_self_contained(meaning: &Meaning) -> bool {
    match meaning {
        Meaning::Value(_) => true,
        Meaning::Word(word) => !word.body.runs_code() && !MODULE_WORDS.contains(&word.name),
        Meaning::Code(code) => {
            let origin = code.origin.as_deref();
            code.language.facts().name != "forthic"
                || origin.is_some_and(|origin| origin.is::<SelfContained>())
                || Export::of(code).is_some()
        }
    }
}

/// Where a word that is called from outside its module came from.
pub(crate) struct Export {
    module: ModuleId,
    meaning: Meaning,
    pushes_module: bool,
}

impl Export {
    pub fn of(code: &Code) -> Option<&Export> {
        code.origin.as_ref()?.downcast_ref()
    }

    pub fn is(&self, module: ModuleId, meaning: &Meaning) -> bool {
        self.module == module && self.meaning.is(meaning)
    }
}

/// Code that calls a word with its module on the stack, where that could be told.
pub(crate) fn gate(name: &Text, module: ModuleId, meaning: &Meaning) -> (Text, Rc<Code>) {
    let pushes_module = !is_self_contained(meaning);
    Assembler::gate(&Forthic, name, |code| {
        code.set_origin(Rc::new(Export { module, meaning: meaning.clone(), pushes_module }));
        if pushes_module {
            code.push(module);
            code.word(&dictionary::PUSH_MODULE);
        }
        code.meaning(meaning.clone());
        if pushes_module {
            code.word(&CLOSE_MODULE);
        }
    })
}

/// Takes back the module that a gate has pushed.
pub(crate) fn abandon(machine: &mut Machine, code: &Code) {
    if Export::of(code).is_some_and(|export| export.pushes_module) {
        let _ = dictionary::close_module(machine);
    }
}

/// The words that a file exports, at its top level or else in its modules, or else all that it defines.
pub(crate) fn library(machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
    let outer = machine.state::<Dictionary>().context.clone();
    let app = dictionary::start_file(machine);
    let code = compiler::compile_program(machine, source)?;
    let result = machine.run_apart(code);
    dictionary::restore_context(machine, outer);
    result?;
    let modules = &machine.state::<Dictionary>().modules;
    let exported = |id: ModuleId| {
        modules[id].exports.iter().filter_map(move |name| Some(gate(name, id, modules[id].words.get(name)?)))
    };
    let own_modules = modules[app].children.values().filter(|id| modules[**id].app == app);
    let mut words: Vec<_> = if modules[app].exports.is_empty() {
        own_modules.flat_map(|id| exported(*id)).collect()
    } else {
        exported(app).collect()
    };
    if words.is_empty() && modules[app].exports.is_empty() {
        let is_own = |meaning: &Meaning| !matches!(meaning, Meaning::Code(code) if Export::of(code).is_some());
        words.extend(
            modules[app]
                .words
                .iter()
                .filter(|(_, meaning)| is_own(meaning))
                .map(|(name, meaning)| gate(name, app, meaning)),
        );
    }
    words.sort_by(|(a, _), (b, _)| a.as_str().cmp(b));
    Ok(words)
}

/// The module of a file beside the running one, in any language, whose name without its extension is this.
pub(crate) fn file_module(machine: &mut Machine, name: &str) -> Result<Option<ModuleId>> {
    let from = machine.linker.running_file();
    let own = Path::new(from.name.as_deref().unwrap_or_default());
    let mut files: Vec<_> = machine
        .linker
        .languages
        .iter()
        .map(|language| (*language, format!("{name}.{}", language.facts().extension)))
        .collect();
    // A file may import another of its own stem.
    files.sort_by_key(|(language, file)| (own.with_file_name(file) == own, language.facts().name != "forthic"));
    for (language, file) in files {
        if files::exists(&mut *machine.io.host, &own.with_file_name(&file).display().to_string())? {
            let source = files::load_source(machine, &file, &from)?;
            let library = machine.library(language, &source)?;
            let words = library.iter().map(|(name, code)| (name.clone(), Meaning::Code(code.clone()))).collect();
            let exports = library.iter().map(|(name, _)| name.clone()).collect();
            // It is no module of the importing file.
            let module =
                Module { words, exports, app: machine.state::<Dictionary>().modules.len(), ..Module::default() };
            return Ok(Some(machine.state::<Dictionary>().add_module(module)));
        }
    }
    Ok(None)
}
