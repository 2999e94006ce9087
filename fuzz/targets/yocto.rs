#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| catena_fuzz::program(catena::Language::Yocto, text));
