#![no_main]

use tagwright::fuzzing::TAG_IMAGE;

libfuzzer_sys::fuzz_target!(init: TAG_IMAGE.prepare(), |input| TAG_IMAGE.run(input));
