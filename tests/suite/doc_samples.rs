//! The samples in the docs.
