#![no_main]

use tagwright::fuzzing::TRANSCRIPT;

libfuzzer_sys::fuzz_target!(init: TRANSCRIPT.prepare(), |input| TRANSCRIPT.run(input));
