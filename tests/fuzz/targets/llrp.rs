#![no_main]

use tagwright::fuzzing::LLRP;

libfuzzer_sys::fuzz_target!(init: LLRP.prepare(), |input| LLRP.run(input));
