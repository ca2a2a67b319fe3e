#![no_main]

use tagwright::fuzzing::LISTS;

libfuzzer_sys::fuzz_target!(init: LISTS.prepare(), |input| LISTS.run(input));
