//! Words for modules and screens.

use crate::code::RUN;
use crate::dictionary::{self, CLOSE_MODULE, Dictionary, Module, ModuleId};
use crate::library;
use crate::linking::{self, Export};
use crate::operands::{Array, Subject};
use catena_engine::Fast;
use catena_engine::{Assembler, Body, Machine, Meaning, Operand, Topic, native, step, words};
use catena_values::{Fault, Result, Text, Value};
use foldhash::HashMap;

words! {
    pub(crate) static TOPIC = "Modules and screens";

    /// Lists words of the current module for `USE-MODULES` to import.
    "EXPORT" "names --", "{m : ONE 1; ['ONE'] EXPORT} ['m'] USE-MODULES m.ONE" => "1", native!(export);
    /// Imports the words of modules, or of files in any language, as `module.WORD`. An item `[module prefix]` chooses another prefix, or none.
    "USE-MODULES" "modules --", "[['isoweek' 'w']] USE-MODULES 2024-01-10 w.WEEK-NUM" => "2", native!(use_modules);
    /// Stores a piece of code under a name.
    "SCREEN!" "code name --", "'1 +' 'next' SCREEN! 'next' SCREEN" => "'1 +'",
        native!(|machine: &mut Machine, Subject(code), name: Text| _ = machine.state::<Screens>().0.insert(name, code));
    /// The code stored under a name, or the empty string.
    "SCREEN" "name -- code", "'nothing' SCREEN" => "''", native!(screen);
    /// Runs a screen in the app module.
    "LOAD-SCREEN" "name -- ?", "'1 +' 'next' SCREEN! 4 'next' LOAD-SCREEN" => "5", Body::template(load_screen);
}

#[derive(Default)]
struct Screens(HashMap<Text, Text>);

/// The library modules that have been imported.
#[derive(Default)]
struct Libraries(HashMap<&'static str, ModuleId>);

fn export(machine: &mut Machine, Array(names): Array) -> Result<()> {
    let names: Vec<Text> = names.into_iter().map(Text::from_value).collect::<Result<_>>()?;
    let exports = &mut machine.state::<Dictionary>().top_module().exports;
    let known = exports.len();
    for name in names {
        if !exports[..known].contains(&name) {
            exports.push(name);
        }
    }
    Ok(())
}

fn use_modules(machine: &mut Machine, Array(requests): Array) -> Result<()> {
    let dictionary = machine.state::<Dictionary>();
    if dictionary.top() != dictionary.app() {
        return Err(Fault::new("modules can be imported only into the app module")
            .with_hint("close the open module with `}`, or write `{ ... USE-MODULES }`"));
    }
    for request in &requests {
        let (name, prefix) = match request.as_list().map(|pair| pair.as_slice()) {
            Some([name, prefix]) => (name, prefix),
            Some(_) => return Err(Fault::wanted("a name or a `[name prefix]` pair", request)),
            None => (request, request),
        };
        let module = find_module(machine, &Text::from_value(name.clone())?)?;
        import(machine, module, Text::from_value(prefix.clone())?);
    }
    Ok(())
}

fn find_module(machine: &mut Machine, name: &str) -> Result<ModuleId> {
    match (machine.state::<Dictionary>().top_module().children.get(name).copied(), library::find(name)) {
        (Some(child), _) => Ok(child),
        (None, Some(topic)) => Ok(library_module(machine, topic)),
        (None, None) if let Some(module) = linking::file_module(machine, name)? => {
            machine.state::<Dictionary>().top_module().children.insert(name.into(), module);
            Ok(module)
        }
        (None, None) => {
            let children = machine.state::<Dictionary>().top_module().children.keys().map(Text::as_str);
            let fault = Fault::unknown(
                "module",
                name,
                children.chain(library::MODULES.iter().map(|module| module.title as &str)),
            );
            let hint = fault
                .hint
                .clone()
                .unwrap_or_else(|| format!("no file beside this one is called {name}, with a language's extension"));
            Err(fault.with_hint(hint))
        }
    }
}

fn library_module(machine: &mut Machine, topic: &'static Topic) -> ModuleId {
    machine.state::<Libraries>().0.get(topic.title).copied().unwrap_or_else(|| {
        let words = topic.words.iter().map(|word| (word.name.into(), Meaning::Word(word))).collect();
        let exports = topic.words.iter().map(|word| word.name.into()).collect();
        let module = machine.state::<Dictionary>().add_module(Module { words, exports, ..Module::default() });
        machine.state::<Libraries>().0.insert(topic.title, module);
        module
    })
}

fn import(machine: &mut Machine, module: ModuleId, prefix: Text) {
    let dictionary = machine.state::<Dictionary>();
    let Module { words, exports, .. } = &dictionary.modules[module];
    let exported: Vec<_> = exports.iter().filter_map(|name| Some((name.clone(), words.get(name)?.clone()))).collect();
    if !prefix.is_empty() {
        dictionary.top_module().children.insert(prefix.clone(), module);
    }
    for (name, meaning) in exported {
        let name = if prefix.is_empty() { name } else { format!("{prefix}.{name}").into() };
        let old = machine.state::<Dictionary>().top_module().words.get(&name);
        // Importing again changes nothing, so that a program can run many times.
        if !matches!(old, Some(Meaning::Code(old)) if Export::of(old).is_some_and(|old| old.is(module, &meaning))) {
            let (name, gate) = linking::gate(&name, module, &meaning);
            dictionary::define(machine, name, Meaning::Code(gate));
        }
    }
}

fn screen(machine: &mut Machine, name: Text) -> Text {
    machine.state::<Screens>().0.get(&name).cloned().unwrap_or_default()
}

fn load_screen(code: &mut Assembler) {
    code.word(step!(native!(start_loading).fast(Fast::EnterScope(|_, _| None))));
    code.word(&RUN);
    code.word(step!(native!(|machine: &mut Machine| _ = machine.state::<Dictionary>().context.screens.pop())));
    code.word(&CLOSE_MODULE);
}

fn start_loading(machine: &mut Machine, name: Text) -> Result<Text> {
    let loading = &mut machine.state::<Dictionary>().context.screens;
    if loading.iter().any(|other| other.as_text() == Some(&name)) {
        let chain: Vec<_> = loading.iter().filter_map(Value::as_str).chain([name.as_str()]).collect();
        return Err(Fault::new(format!("the screen `{name}` loads itself: {}", chain.join(" → "))));
    }
    loading.push(name.clone().into())?;
    let app = machine.state::<Dictionary>().app();
    dictionary::push_module(machine, app)?;
    Ok(screen(machine, name))
}
