//! Limits that hold for every language. Each is far above real use; past it comes a refusal, not a crash.

/// The size of one source file, in bytes.
pub const SOURCE_BYTES: usize = 16 << 20;

/// How deeply blocks and expressions may nest in source text.
pub const NESTING: usize = 256;

/// The size of the stack that calls run on, in bytes, on a machine with memory to spare.
pub const STACK_BYTES: u64 = 2 << 30;
