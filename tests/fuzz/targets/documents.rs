#![no_main]

use tagwright::fuzzing::DOCUMENTS;

libfuzzer_sys::fuzz_target!(init: DOCUMENTS.prepare(), |input| DOCUMENTS.run(input));
