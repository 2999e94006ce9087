#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| catena_fuzz::programs_on_one_stack(text));
