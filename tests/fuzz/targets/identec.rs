#![no_main]

use tagwright::fuzzing::IDENTEC;

libfuzzer_sys::fuzz_target!(init: IDENTEC.prepare(), |input| IDENTEC.run(input));
