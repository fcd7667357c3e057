//! The predefined values. `args`, `return` and `temp` are not among them, since they belong to each call.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Predefined {
    Stdin,
    Stdout,
    Stderr,
    Zero,
    True,
    False,
    None,
    Pi,
    E,
    Cwd,
    Cpd,
    Fnm,
}

impl Predefined {
    /// Each value with its name and summary, in the order of the variants.
    pub const ALL: [(Self, &'static str, &'static str); 12] = [
        (Self::Stdin, "stdin", "The standard input."),
        (Self::Stdout, "stdout", "The standard output."),
        (Self::Stderr, "stderr", "The standard error stream."),
        (Self::Zero, "zero", "A file that swallows what is written to it, and reads as empty."),
        (Self::True, "true", "The boolean that holds."),
        (Self::False, "false", "The boolean that does not hold."),
        (Self::None, "none", "The value that stands for no value."),
        (Self::Pi, "@pi", "The ratio of a circle to its diameter, approximately."),
        (Self::E, "@e", "The base of natural logarithms, approximately."),
        (Self::Cwd, "cwd", "The working directory."),
        (Self::Cpd, "cpd", "The source file's directory under `enigma run`, and the executable's once built."),
        (Self::Fnm, "fnm", "The name of the source file, without its directory."),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, own, _)| *own == name).map(|(value, ..)| *value)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn summary(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}
