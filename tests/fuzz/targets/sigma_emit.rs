#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| for name in ["sigma", "sigma-commas"] {
    properties::emit(name, bytes);
});
