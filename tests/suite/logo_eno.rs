//! logo.eno.
