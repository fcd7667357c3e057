#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| properties::c_declarations(bytes));
