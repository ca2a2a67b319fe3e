#![no_main]

use tagwright::fuzzing::IDENTIFIERS;

libfuzzer_sys::fuzz_target!(init: IDENTIFIERS.prepare(), |input| IDENTIFIERS.run(input));
