//! Compiled Enigma against the evaluator.
