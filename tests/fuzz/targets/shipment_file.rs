#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tagwright::fuzzing::shipment_file(input));
