#![no_main]

use tagwright::fuzzing::COLUMNS;

libfuzzer_sys::fuzz_target!(init: COLUMNS.prepare(), |input| COLUMNS.run(input));
