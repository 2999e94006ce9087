//! Modules, the module stack, and what names mean in them.

use crate::{Forthic, literal, words};
use catena_engine::Fast;
use catena_engine::{Code, Machine, Meaning, Name, Word, native};
use catena_values::{Fault, List, Result, Text, Value};
use foldhash::HashMap;
use std::rc::Rc;

/// The index of a module.
pub(crate) type ModuleId = usize;

/// The program's nameless module, at the bottom of the stack.
const APP: ModuleId = 0;

#[derive(Default)]
pub(crate) struct Module {
    pub words: HashMap<Text, Meaning>,
    pub variables: HashMap<Text, Value>,
    pub children: HashMap<Text, ModuleId>,
    pub exports: Vec<Text>,
    /// The app module of the file that it is written in.
    pub app: ModuleId,
}

/// What a caught error puts back.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// For each module above the app module, the scope that the stack up to it makes.
    pub scopes: List,
    /// The names of the screens that are being loaded.
    pub screens: List,
}

struct Push {
    below: usize,
    scope: usize,
}

pub(crate) struct Dictionary {
    pub modules: Vec<Module>,
    pub context: Context,
    /// Words from other files and from the host, which come between the modules and the built-in words.
    shared: HashMap<Text, Rc<Code>>,
    /// Orders of look-up: the modules of a stack from the top, each only once. So however deep
    /// recursion piles modules up, a look-up is short and there are few scopes to optimise for.
    scopes: Vec<Vec<ModuleId>>,
    /// For each module, the scopes that it has been pushed onto, and what has come of that.
    pushes: Vec<Vec<Push>>,
    names: HashMap<Text, Rc<Name>>,
    changes: u64,
}

impl Default for Dictionary {
    fn default() -> Dictionary {
        let (context, shared, pushes, names) = Default::default();
        Dictionary {
            modules: vec![Module::default()],
            context,
            shared,
            scopes: vec![vec![APP]],
            pushes,
            names,
            changes: 0,
        }
    }
}

impl Dictionary {
    /// The one `Name` with this spelling.
    pub fn name(&mut self, text: &str) -> Rc<Name> {
        if self.names.len() == self.names.capacity() {
            // Code strings made at run time would otherwise leave each of their numbers here for good.
            self.names.retain(|_, name| Rc::strong_count(name) > 1);
            self.names.reserve(self.names.len());
        }
        self.names.entry(text.into()).or_insert_with_key(|text| Name::new(text.clone(), &Forthic, None)).clone()
    }

    fn scope(&self) -> usize {
        self.context.scopes.last().and_then(Value::as_int).unwrap_or(0) as usize
    }

    /// Every word means what it did when this was last the same: a count of changes, and the scope.
    pub fn state(&self) -> (u64, usize) {
        (self.changes, self.scope())
    }

    fn visible(&self, scope: usize) -> impl Iterator<Item = &Module> {
        self.scopes[scope].iter().map(|id| &self.modules[*id])
    }

    /// The module on top of the stack.
    pub fn top(&self) -> ModuleId {
        self.scopes[self.scope()][0]
    }

    /// The app module of the file whose module is on top.
    pub fn app(&self) -> ModuleId {
        self.modules[self.top()].app
    }

    pub fn top_module(&mut self) -> &mut Module {
        let top = self.top();
        &mut self.modules[top]
    }

    pub fn add_module(&mut self, module: Module) -> ModuleId {
        self.modules.push(module);
        self.modules.len() - 1
    }

    /// What a word means with the module stack as it is.
    pub fn meaning(&self, word: &str) -> Option<Meaning> {
        self.meaning_in(self.scope(), word)
    }

    /// What a word means in a scope.
    pub fn meaning_in(&self, scope: usize, word: &str) -> Option<Meaning> {
        let in_module = |module: &Module| {
            module.words.get(word).cloned().or_else(|| module.variables.get(word).cloned().map(Meaning::Value))
        };
        let built_in =
            || self.shared.get(word).cloned().map(Meaning::Code).or(words::GLOBAL.get(word).map(Meaning::Word));
        self.visible(scope).find_map(in_module).or_else(built_in).or_else(|| literal::parse(word).map(Meaning::Value))
    }

    pub fn unknown_word(&self, word: &str) -> Fault {
        let defined = self
            .visible(self.scope())
            .flat_map(|module| module.words.keys().chain(module.variables.keys()))
            .chain(self.shared.keys());
        let built_in = words::GLOBAL.words().map(|word| word.name).chain(["TRUE", "FALSE"]);
        let fault = Fault::unknown("word", word, defined.map(Text::as_str).chain(built_in.map(|name| name as &str)));
        match word.split_once('.') {
            Some((module, _)) if fault.hint.is_none() && crate::library::find(module).is_some() => {
                fault.with_hint(format!("import the module first: `[\"{module}\"] USE-MODULES`"))
            }
            _ => fault,
        }
    }

    /// The module that `{name` opens in a scope, unless it makes a new one.
    fn module_named(&self, scope: usize, name: &str) -> Option<ModuleId> {
        let top = &self.modules[self.scopes[scope][0]];
        if name.is_empty() {
            return Some(top.app);
        }
        top.children.get(name).or_else(|| self.modules[top.app].children.get(name)).copied()
    }

    #[inline]
    fn scope_with(&mut self, below: usize, module: ModuleId) -> usize {
        let known = self.pushes.get(module).and_then(|pushes| pushes.iter().find(|push| push.below == below));
        known.map(|push| push.scope).unwrap_or_else(|| self.find_scope(below, module))
    }

    fn find_scope(&mut self, below: usize, module: ModuleId) -> usize {
        let others = self.scopes[below].iter().copied().filter(|other| *other != module);
        let order: Vec<_> = [module].into_iter().chain(others).collect();
        let scope = self.scopes.iter().position(|known| *known == order).unwrap_or_else(|| {
            self.scopes.push(order);
            self.scopes.len() - 1
        });
        self.pushes.resize_with(self.modules.len(), Vec::new);
        self.pushes[module].push(Push { below, scope });
        scope
    }
}

fn note_change(machine: &mut Machine, name: &str) {
    machine.state::<Dictionary>().changes += 1;
    if let Some(name) = machine.state::<Dictionary>().names.get(name).cloned() {
        machine.redefine(&name);
    }
}

/// Adds a word to the top module.
pub(crate) fn define(machine: &mut Machine, name: Text, meaning: Meaning) {
    note_change(machine, &name);
    machine.state::<Dictionary>().top_module().words.insert(name, meaning);
}

pub(crate) fn learn(machine: &mut Machine, name: &Text, code: &Rc<Code>) {
    note_change(machine, name);
    machine.state::<Dictionary>().shared.insert(name.clone(), code.clone());
}

/// Makes a new app module the only one on the stack, and gives it.
pub(crate) fn start_file(machine: &mut Machine) -> ModuleId {
    let dictionary = machine.state::<Dictionary>();
    let app = dictionary.add_module(Module { app: dictionary.modules.len(), ..Module::default() });
    dictionary.scopes.push(vec![app]);
    let scopes = List::from([(dictionary.scopes.len() - 1).into()]);
    restore_context(machine, Context { scopes, screens: List::new() });
    app
}

/// Adds a variable to the top module, unless it has one of that name.
pub(crate) fn declare_variable(machine: &mut Machine, name: Text) {
    if !machine.state::<Dictionary>().top_module().variables.contains_key(&name) {
        note_change(machine, &name);
        let variable = Value::variable(machine.variables.add());
        machine.state::<Dictionary>().top_module().variables.insert(name, variable);
    }
}

pub(crate) fn push_module(machine: &mut Machine, module: ModuleId) -> Result<()> {
    let dictionary = machine.state::<Dictionary>();
    let scope = dictionary.scope_with(dictionary.scope(), module);
    dictionary.context.scopes.push(scope.into())?;
    machine.set_scope(scope as u32);
    Ok(())
}

/// What `{name` does.
pub(crate) fn open_module(machine: &mut Machine, name: Text) -> Result<()> {
    let dictionary = machine.state::<Dictionary>();
    let (app, known) = (dictionary.app(), dictionary.module_named(dictionary.scope(), &name));
    let module = known.unwrap_or_else(|| {
        let module = dictionary.add_module(Module { app, ..Module::default() });
        dictionary.top_module().children.insert(name, module);
        module
    });
    push_module(machine, module)
}

/// `name →`
pub(crate) static OPEN_MODULE: Word = Word::step(native!(open_module).fast(Fast::EnterScope(|machine, name| {
    let scope = machine.scope() as usize;
    let module = machine.state::<Dictionary>().module_named(scope, name.as_str()?)?;
    Some(scope_after_push(machine, module))
})));

/// `module →`
pub(crate) static PUSH_MODULE: Word = Word::step(
    native!(|machine: &mut Machine, module: i64| push_module(machine, module as ModuleId))
        .fast(Fast::EnterScope(|machine, module| Some(scope_after_push(machine, module.as_int()? as ModuleId)))),
);

pub(crate) static CLOSE_MODULE: Word = Word::step(native!(close_module).fast(Fast::LeaveScope));

fn scope_after_push(machine: &mut Machine, module: ModuleId) -> u32 {
    let below = machine.scope() as usize;
    machine.state::<Dictionary>().scope_with(below, module) as u32
}

/// What `}` does.
pub(crate) fn close_module(machine: &mut Machine) -> Result<()> {
    let dictionary = machine.state::<Dictionary>();
    // The app module of a library is on the stack too.
    let is_open = dictionary.context.scopes.len() > 1
        || dictionary.scopes[dictionary.scope()] != [dictionary.app()]
        || dictionary.app() == APP;
    is_open.then(|| dictionary.context.scopes.pop()).flatten().ok_or_else(|| Fault::new("`}` finds no open module"))?;
    let scope = dictionary.scope();
    machine.set_scope(scope as u32);
    Ok(())
}

pub(crate) fn restore_context(machine: &mut Machine, context: Context) {
    let dictionary = machine.state::<Dictionary>();
    dictionary.context = context;
    let scope = dictionary.scope();
    machine.set_scope(scope as u32);
}
