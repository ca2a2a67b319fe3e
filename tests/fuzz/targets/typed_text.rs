#![no_main]

use tagwright::fuzzing::TYPED_TEXT;

libfuzzer_sys::fuzz_target!(init: TYPED_TEXT.prepare(), |input| TYPED_TEXT.run(input));
