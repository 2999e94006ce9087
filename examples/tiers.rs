//! For work on the engine: runs a program, and lists its hot code in each tier.
//!
//!     cargo run --example tiers -- cat '0 [2 3 * +] 9000 repeat'
//!
//! This uses the internal crates, and is no model for embedding. `rules.rs` is that.

use catena_engine::memory_host::MemoryHost;
use catena_engine::{Language, Machine};
use catena_values::Source;

const LANGUAGES: &[&dyn Language] =
    &[&catena_cat::Cat, &catena_fflat::FFlat, &catena_forthic::Forthic, &catena_yocto::Yocto];

fn main() -> Result<(), String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, program] = arguments.as_slice() else { return Err("give a language and a program".into()) };
    let language = LANGUAGES.iter().find(|language| language.facts().name == name).ok_or("no such language")?;

    let mut machine = Machine::new(Box::<MemoryHost>::default());
    machine.linker.languages = LANGUAGES;
    machine.set_backend(Box::<catena_jit::Cranelift>::default());
    machine.list_code(|listing| println!("{listing}"));
    let outcome = machine.metered(|machine| {
        let code = language.compile(machine, &Source::file("program", program))?;
        machine.run(code)
    });
    outcome.map_err(|fault| fault.to_string())?;
    println!("stack {:?}", machine.stack.as_slice());
    Ok(())
}
