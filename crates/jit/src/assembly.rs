//! Has Cranelift make machine code of a translated function, mostly on another thread.
//!
//! That takes far longer than translating, so a program that ends soon afterwards would have done better without it.

use catena_engine::native::{MachineCode, Order};
use cranelift_codegen::Context;
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use std::sync::{Arc, mpsc};

/// The memory of one function.
pub(crate) struct Owner(pub Option<JITModule>);

impl Drop for Owner {
    #[allow(unsafe_code)]
    fn drop(&mut self) {
        let Some(module) = self.0.take() else { return };
        // SAFETY: the machine keeps an owner for as long as its function may run.
        unsafe { module.free_memory() };
    }
}

/// A function that has been translated.
pub(crate) struct Task {
    pub owner: Owner,
    pub id: FuncId,
    pub context: Context,
    pub lister: Option<fn(&str)>,
    pub order: Order,
}

impl Task {
    pub fn finish(self) {
        let order = self.order.clone();
        let made = self.assemble();
        if let Ok(mut place) = order.lock() {
            *place = Some(made);
        }
    }

    fn assemble(self) -> Option<MachineCode> {
        let Task { mut owner, id, mut context, lister, .. } = self;
        let module = owner.0.as_mut()?;
        context.set_disasm(lister.is_some());
        let defined = module.define_function(id, &mut context);
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        defined.ok()?;
        if let Some(lister) = lister
            && let Some(text) = &context.compiled_code()?.vcode
        {
            lister(&format!("machine code\n{text}"));
        }
        module.finalize_definitions().ok()?;
        let address = module.get_finalized_function(id).expose_provenance();
        Some(MachineCode { address, owner: Box::new(owner) })
    }
}

/// A thread that finishes tasks, and ends when this is dropped.
#[derive(Default)]
pub(crate) struct Worker(Option<mpsc::Sender<Task>>);

impl Worker {
    /// If no thread can be started, the task is finished now.
    pub fn give(&mut self, task: Task) {
        let tasks = self.0.get_or_insert_with(|| {
            let (sender, tasks) = mpsc::channel::<Task>();
            let work = move || {
                // A task that has the only reference to its order is no longer wanted.
                for task in tasks.iter().filter(|task| Arc::strong_count(&task.order) > 1) {
                    task.finish();
                }
            };
            let _ = std::thread::Builder::new().name("catena compiler".into()).spawn(work);
            sender
        });
        if let Err(mpsc::SendError(task)) = tasks.send(task) {
            task.finish();
        }
    }
}
