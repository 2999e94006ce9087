//! The native tier of catena: optimised bytecode to machine code, by Cranelift. It knows no language.
//!
//! The translator keeps the top of the stack and the frame's slots in registers, with whatever it knows of
//! their types. It makes a block again for each mix of types that reaches it, up to a few, so that a loop's
//! second round needs no checks.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

mod arithmetic;
mod assembly;
mod bindings;
mod blocks;
mod bounds;
mod branches;
mod calls;
mod division;
mod exits;
mod fresh;
mod instructions;
mod lists;
mod memory;
mod records;
mod translator;
mod tuples;
mod values;
mod words;

use assembly::{Owner, Task, Worker};
use catena_engine::native::{Backend, Entry, Job, Order};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module;

/// The backend. It costs nothing until it first compiles.
#[derive(Default)]
pub struct Cranelift {
    target: Option<OwnedTargetIsa>,
    scratch: FunctionBuilderContext,
    worker: Worker,
}

fn host_target() -> Option<OwnedTargetIsa> {
    // The helpers give two words in two registers, which the conventions of other systems do not.
    if !cfg!(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))) {
        return None;
    }
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in
        [("opt_level", "speed"), ("enable_verifier", verifies), ("unwind_info", "false"), ("is_pic", "false")]
    {
        flags.set(name, value).ok()?;
    }
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
}

#[allow(unsafe_code)]
// SAFETY: the translator follows the rules of `catena_engine::native`, which the tests hold it to by running every
// program in every tier.
unsafe impl Backend for Cranelift {
    fn compile(&mut self, job: &mut Job<'_>) -> Option<Order> {
        self.target = self.target.take().or_else(host_target);
        let builder = JITBuilder::with_isa(self.target.clone()?, cranelift_module::default_libcall_names());
        let mut owner = Owner(Some(JITModule::new(builder)));
        let module = owner.0.as_mut()?;
        let mut context = module.make_context();
        let operands = match job.entry {
            Entry::Integers(count) => count,
            Entry::Values(count) => 2 * count,
            _ => 2,
        };
        context.func.signature = calls::signature(module.isa().default_call_conv(), 1 + operands, 2);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let itself = module.declare_func_in_func(id, &mut context.func);

        let builder = translator::translate(FunctionBuilder::new(&mut context.func, &mut self.scratch), job, itself);
        builder.finalize(module.target_config());
        let order = Order::default();
        let task = Task { owner, id, context, lister: job.lister(), order: order.clone() };
        if job.is_concurrent() {
            self.worker.give(task)
        } else {
            task.finish()
        }
        Some(order)
    }
}
