#![no_main]

use tagwright::fuzzing::RECOVERY;

libfuzzer_sys::fuzz_target!(init: RECOVERY.prepare(), |input| RECOVERY.run(input));
