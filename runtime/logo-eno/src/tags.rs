//! Tags. They belong to a reference, so they wrap a value and leave it as it is.

use std::rc::Rc;

use enigma_core::cycles::{Mark, Node, Tracer};
use enigma_core::{Outcome, fail};

use crate::value::Value;

/// `value` has no tags of its own, and `tags` is neither empty nor repetitive.
pub struct Tagged {
    value: Value,
    tags: Vec<&'static str>,
    mark: Mark,
}

impl Node for Tagged {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(self.value.node());
    }
}

impl Value {
    #[inline(always)]
    pub fn untagged(&self) -> &Self {
        if let Self::Tagged(tagged) = self { &tagged.value } else { self }
    }

    pub(crate) fn tags(&self) -> &[&'static str] {
        if let Self::Tagged(tagged) = self { &tagged.tags } else { &[] }
    }

    pub(crate) fn with_tags(&self, tags: Vec<&'static str>) -> Self {
        let value = self.untagged().clone();
        if tags.is_empty() { value } else { Self::Tagged(Rc::new(Tagged { value, tags, mark: Mark::default() })) }
    }

    /// `#tag`.
    #[must_use]
    pub fn tag(&self, tag: &'static str) -> Self {
        if self.tags().contains(&tag) { self.clone() } else { self.with_tags([self.tags(), &[tag]].concat()) }
    }

    /// `!tag`.
    #[must_use]
    pub fn untag(&self, tag: &str) -> Self {
        self.with_tags(self.tags().iter().copied().filter(|own| *own != tag).collect())
    }

    /// Checks the argument for a parameter that requires `tag`.
    pub fn require_tag(&self, tag: &str, parameter: &str) -> Outcome {
        if !self.tags().contains(&tag) {
            let own =
                if self.tags().is_empty() { "no tags".into() } else { format!("only #{}", self.tags().join(" #")) };
            fail!("the parameter `{parameter}` needs the tag #{tag}, but {} has {own}", self.description());
        }
        Ok(())
    }
}
