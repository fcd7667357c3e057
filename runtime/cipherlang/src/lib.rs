//! The operations and transforms of Cipherlang.

pub mod operation;
mod rail_fence;
mod script;
pub mod transform;

pub use script::Script;

/// Every value. It is UTF-8, except that a command-line argument may bring in other bytes, which pass through unchanged.
pub type Text = Vec<u8>;

/// Storing into a variable. None of this is inlined, which makes a long script several times as quick to build.
pub trait Variable {
    fn store(&mut self, text: Text);
    fn copy(&mut self, text: &[u8]);
    fn append_text(&mut self, text: &[u8]);
}

impl Variable for Text {
    #[inline(never)]
    fn store(&mut self, text: Text) {
        *self = text;
    }

    #[inline(never)]
    fn copy(&mut self, text: &[u8]) {
        text.clone_into(self);
    }

    #[inline(never)]
    fn append_text(&mut self, text: &[u8]) {
        self.extend_from_slice(text);
    }
}

#[cfg(feature = "source")]
enigma_core::embed_source!();
