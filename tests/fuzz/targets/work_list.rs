#![no_main]

use tagwright::fuzzing::WORK_LIST;

libfuzzer_sys::fuzz_target!(init: WORK_LIST.prepare(), |input| WORK_LIST.run(input));
