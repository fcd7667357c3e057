//! Finds what the literal path of an `embed` holds.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::builtins::embedding;

/// Is given the name of the file that the path is written in, and the path. It gives none if that was not read.
pub type Embedder = Box<dyn Fn(&str, &str) -> Outcome<Value>>;

thread_local!(static EMBEDDER: ManuallyDrop<RefCell<Option<Embedder>>> = ManuallyDrop::default());

/// Without this, as in an executable, code that is read at run time can embed nothing.
pub fn embed_with(embedder: Embedder) {
    EMBEDDER.with(|own| own.replace(Some(embedder)));
}

pub(crate) fn offer(file: &str, path: &str) -> Outcome {
    let found = EMBEDDER.with(|embedder| embedder.borrow().as_ref().map(|embed| embed(file, path)));
    found.transpose().map(|found| embedding::offer(found.unwrap_or_default()))
}
